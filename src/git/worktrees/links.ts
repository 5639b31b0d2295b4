// The files by which a linked worktree and its git directory name each other. They are written directly, as
// `git worktree move` refuses submodules and `git worktree repair` rewrites the links of every other worktree too.

import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { readText, statOf, writeAtomically } from '../../core/files.ts';
import { gitDirOf } from '../discovery.ts';
import type { Git } from '../run.ts';
import { submoduleGitDirs } from '../submodules/git-dirs.ts';
import { linkedRegistration, type WorktreeDirectories } from './worktrees.ts';

/**
 * Writes the links between a worktree and its git directory. `now` is where the two directories are, if they have yet
 * to be moved into place. Relative links stay relative.
 */
export function writeLinks({ path, gitDir }: WorktreeDirectories, now: WorktreeDirectories = { path, gitDir }): void {
  const isRelative = readText(join(now.gitDir, 'gitdir'))?.startsWith('.');
  const link = (from: string, to: string): string => (isRelative ? relative(from, to) : to);
  if (statOf(now.path)) writeAtomically(join(now.path, '.git'), `gitdir: ${link(path, gitDir)}\n`);
  if (statOf(now.gitDir)) writeAtomically(join(now.gitDir, 'gitdir'), `${link(gitDir, join(path, '.git'))}\n`);
}

/**
 * Where a missing worktree is, if it or the repository was moved. This tries the registered path, then `guesses`, then
 * each tail of the registered path (`a/b/c`, `b/c`, `c`) under the repository's present directory.
 */
export function findMoved(
  { path, gitDir }: WorktreeDirectories,
  commonDir: string,
  guesses: readonly string[] = [],
): WorktreeDirectories | undefined {
  const parts = path.split(sep);
  const alongside = parts.map((_, index) => join(dirname(commonDir), ...parts.slice(index)));
  for (const place of [path, ...guesses, ...alongside]) {
    const named = bestEffort(() => statOf(join(place, '.git'))?.isFile() && gitDirOf(place));
    if (!named || basename(named) !== basename(gitDir)) continue;
    // In a copy of a repository, the original's git directory is still there.
    const isCopy = place !== path && alongside.includes(place) && linkedRegistration(named)?.path === path;
    if (named === gitDir || !statOf(named) || isCopy) return { path: place, gitDir: named };
  }
  return undefined;
}

/** After a worktree or its git directory has moved, links each submodule to its own git directory again. */
export async function relinkSubmodules(
  git: Git,
  before: WorktreeDirectories,
  after: WorktreeDirectories,
): Promise<void> {
  if (before.path === after.path && before.gitDir === after.gitDir) return;
  for (const moduleDir of submoduleGitDirs(after.gitDir)) {
    const setting = ['config', '--file', join(moduleDir, 'config'), 'core.worktree'];
    const named = await git.text(setting, { allow: [1] });
    const oldModuleDir = join(before.gitDir, relative(after.gitDir, moduleDir));
    const checkout = join(after.path, relative(before.path, resolve(oldModuleDir, named)));
    if (!named || !statOf(join(checkout, '.git'))?.isFile()) continue;
    await git.run([...setting, isAbsolute(named) ? checkout : relative(moduleDir, checkout)]);
    writeAtomically(join(checkout, '.git'), `gitdir: ${relative(checkout, moduleDir)}\n`);
  }
}
