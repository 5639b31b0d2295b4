// Keeps the checkouts of a worktree's submodules at the commits that the worktree records.
import type { Reporting } from '../context/context.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import type { Sha } from '../git/run.ts';
import { fillSubmodules } from '../git/submodules/fill.ts';
import {
  clearReplacedSubmodules,
  followSubmodules,
  hasSubmodules,
  refreshStaleSubmodules,
} from '../git/submodules/update-checkouts.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';

/**
 * Runs `move`, which moves HEAD and the files, and then updates the submodules. `to` is the first commit that `move`
 * checks out: a submodule that `to` replaces with files is emptied beforehand.
 */
export async function withSubmodules<T>(
  context: Reporting,
  worktree: Worktree,
  move: () => Promise<T>,
  to?: Sha,
): Promise<T> {
  const { repo } = context;
  const { head } = await repo.reread(worktree);
  const git = repo.at(worktree);
  const cleared = head && to && hasSubmodules(worktree) ? await clearReplacedSubmodules(git, head, to) : [];
  const result = await move().catch(async (error) => {
    for (const path of cleared) await fillSubmodules(git, git.cwd, path);
    throw error;
  });
  if (head && hasSubmodules(worktree))
    warnOfStuck(context, worktree, await followSubmodules(git, head, repo.worktreePaths()));
  return result;
}

/** Catches up the submodules that plain git, or a command that was killed, has left behind. */
export async function refreshSubmodules(context: Reporting, worktree: Worktree): Promise<void> {
  const { repo } = context;
  if (hasSubmodules(worktree))
    warnOfStuck(context, worktree, await refreshStaleSubmodules(repo.at(worktree), repo.worktreePaths()));
}

function warnOfStuck({ report }: Reporting, { path }: Worktree, submodules: string[]): void {
  if (submodules.length === 0) return;
  report.warn(
    `The submodule ${strong(listed(submodules))} in ${path} was not updated: it holds work, or its commit is not here`,
    `Save any work there, then run git -C ${shellQuote(path)} submodule update --init --recursive`,
  );
}
