// Keeps the checkouts of a worktree's submodules at the commits that the worktree records.
import type { Reporting } from '../context/context.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import { followSubmodules, hasSubmodules, refreshStaleSubmodules } from '../git/submodules/follow.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';

/** Runs `move`, which moves the worktree's HEAD and files, and takes the submodules along. */
export async function withSubmodules<T>(context: Reporting, worktree: Worktree, move: () => Promise<T>): Promise<T> {
  const { repo } = context;
  const { head } = await repo.reread(worktree);
  const result = await move();
  if (head && hasSubmodules(worktree))
    warnOfStuck(context, worktree, await followSubmodules(repo.at(worktree), head, repo.worktreePaths()));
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
