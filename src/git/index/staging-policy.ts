// The paths that `git add --all` would stage, although nobody has changed the project there.
import { copyFileSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { isInside, realPath, statOf } from '../../core/files.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import type { Repository } from '../repository.ts';
import { Git } from '../run.ts';
import { submoduleState } from '../submodules/stale.ts';
import type { Worktree } from '../worktrees/worktrees.ts';
import { notIgnored } from './ignored.ts';
import { phantomChanges } from './phantom-changes.ts';
import type { StatusEntry } from './status.ts';

export type Unstageable =
  'nested-repository' | 'ignored-link' | 'stale-submodule' | 'outdated-submodule' | 'phantom-change';

/** The paths that are never staged for the user, each with the reason. `status` names every untracked file. */
export async function findUnstageable(
  repo: Repository,
  worktree: Worktree,
  status: readonly StatusEntry[],
): Promise<Map<string, Unstageable>> {
  const found = new Map<string, Unstageable>();
  for (const path of await phantomChanges(repo.at(worktree), status)) found.set(path, 'phantom-change');
  for (const { kind, path, submodule } of status) {
    if (kind === 'changed' && submodule?.[1] === 'C') {
      const state = await submoduleState(repo.at(worktree), path);
      if (state !== 'moved') found.set(path, `${state}-submodule`);
    }
    if (kind !== 'untracked') continue;
    // Git does not look into another repository, and would stage a pointer to it.
    if (path.endsWith('/')) found.set(path, 'nested-repository');
    else if (await linksToIgnoredDirectory(repo, worktree, path)) found.set(path, 'ignored-link');
  }
  return found;
}

/** A rule such as `node_modules/` matches a directory, but not a link that stands in for one. */
async function linksToIgnoredDirectory(repo: Repository, worktree: Worktree, path: string): Promise<boolean> {
  const link = join(worktree.path, path);
  if (!statOf(link)?.isSymbolicLink()) return false;
  const isDirectory = bestEffort(() => statSync(link).isDirectory());
  if (isDirectory === false) return false;
  const target = realPath(link);
  const owner = repo.worktreePaths().findLast((top) => target !== top && isInside(target, top));
  const top = isInside(target, worktree.path) ? worktree.path : owner;
  if (isDirectory && top && target !== top && (await isIgnored(new Git(repo.host, top), relative(top, target))))
    return true;
  return isIgnoredAsDirectory(repo, worktree, path);
}

/** `git check-ignore` cannot treat a link as a directory, so it is asked in a scratch copy of the ignore rules. */
function isIgnoredAsDirectory({ host }: Repository, worktree: Worktree, path: string): Promise<boolean> {
  return withScratchDirectory((copy) => {
    mkdirSync(join(copy, path), { recursive: true });
    for (let directory = path; directory !== '.'; directory = dirname(directory)) {
      const rules = join(dirname(directory), '.gitignore');
      bestEffort(() => copyFileSync(join(worktree.path, rules), join(copy, rules)));
    }
    return isIgnored(new Git(host, copy, { GIT_DIR: worktree.gitDir, GIT_WORK_TREE: copy }), path);
  });
}

async function isIgnored(git: Git, path: string): Promise<boolean> {
  return (await notIgnored(git, [path])).length === 0;
}
