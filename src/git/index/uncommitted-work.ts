import type { Repository } from '../repository.ts';
import type { Worktree } from '../worktrees/worktrees.ts';
import { findUnstageable } from './staging-policy.ts';
import { readStatus, type StatusEntry } from './status.ts';

export async function hasUncommittedWork(repo: Repository, worktree: Worktree): Promise<boolean> {
  return (await uncommittedWork(repo, worktree, await readStatus(repo.at(worktree)))).length > 0;
}

/**
 * The entries that hold someone's work. That leaves out ignored files, links to ignored directories, phantom changes,
 * and submodules whose only change is that their checkout is stale.
 */
export async function uncommittedWork(
  repo: Repository,
  worktree: Worktree,
  status: readonly StatusEntry[],
): Promise<StatusEntry[]> {
  const unstageable = await findUnstageable(repo, worktree, status);
  return status.filter(({ kind, path, staged, submodule }) => {
    const reason = unstageable.get(path);
    const isOnlyStale = reason === 'stale-submodule' && staged === '.' && submodule === 'SC..';
    return kind !== 'ignored' && reason !== 'ignored-link' && reason !== 'phantom-change' && !isOnlyStale;
  });
}
