import { basename, dirname, join, resolve } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { readText, realPath, writeAtomically } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { GitConfig } from '../config/read-config.ts';
import { gitDirOf, type RepositoryLocation } from '../discovery.ts';
import { Git } from '../run.ts';
import { linkedGitDirs, registeredPath } from './worktrees.ts';

/** `unknown` is a checkout made with `--separate-git-dir` that could not be found: git keeps no link back to it. */
export type MainCheckout = { kind: 'found'; path: string } | { kind: 'bare' } | { kind: 'unknown' };

/** `config` was read in the worktree that `location` names. */
export async function findMainCheckout(
  host: Host,
  location: RepositoryLocation,
  config: GitConfig,
): Promise<MainCheckout> {
  const { commonDir, gitDir, top } = location;
  const inMain = gitDir === commonDir;
  const hasOwnConfig = !inMain && config.isTrue('extensions.worktreeConfig');
  const mainConfig = hasOwnConfig ? await GitConfig.read(new Git(host, commonDir, { GIT_DIR: commonDir })) : config;
  if (mainConfig.isTrue('core.bare')) return { kind: 'bare' };
  // A submodule's git directory lies inside its parent's, and names its checkout in core.worktree.
  const named = mainConfig.get('core.worktree');
  if (named) return { kind: 'found', path: realPath(resolve(commonDir, named)) };

  const usual = basename(commonDir) === '.git' ? dirname(commonDir) : undefined;
  // With `--separate-git-dir`, the main worktree's path is noted whenever a command runs there, for later commands.
  const note = join(commonDir, 'worktree-llm', 'main-checkout');
  if (inMain && top) {
    if (top !== usual && gitDirOf(top) === commonDir && readText(note) !== top)
      bestEffort(() => writeAtomically(note, top));
    return { kind: 'found', path: top };
  }
  const leadsHere = (path: string | undefined): boolean => !!path && bestEffort(() => gitDirOf(path)) === commonDir;
  const path = [readText(note), usual].find(leadsHere) ?? aroundLinkedWorktrees(commonDir).find(leadsHere);
  if (path) return { kind: 'found', path };
  return { kind: mainConfig.get('core.bare') === undefined ? 'bare' : 'unknown' };
}

function aroundLinkedWorktrees(commonDir: string): string[] {
  const parentsOf = (path: string): string[] =>
    dirname(path) === path ? [] : [dirname(path), ...parentsOf(dirname(path))];
  return [...new Set(linkedGitDirs(commonDir).flatMap((gitDir) => parentsOf(registeredPath(gitDir) ?? '/')))];
}
