import type { MainState } from '../../api/overview.ts';
import type { Facts } from './row-facts.ts';

/** How the row stands to the default branch. Undefined until the findings that decide it have arrived. */
export function mainState({
  branch,
  tip,
  defaultBranch,
  worktree,
  changes,
  history,
  integration,
  error,
}: Facts): MainState | undefined {
  if (branch === defaultBranch.branch) return 'is_main';
  if (error) return 'unknown';
  if (!integration || (worktree && !worktree.missing && !changes)) return undefined;
  if (!tip) return worktree && defaultBranch.tip ? 'orphan' : 'unknown';
  if (integration.kind === 'orphan') return 'orphan';
  if (integration.kind === 'unknown' || !history?.main) return 'unknown';
  // A worktree whose directory is missing is not clean, as it may have been moved with uncommitted work in it.
  const isClean = !worktree || (changes?.files.length === 0 && !worktree.paused);
  if (tip === defaultBranch.tip) return isClean ? 'empty' : 'same_commit';
  if (integration.kind === 'integrated' && isClean) return 'integrated';
  if (integration.kind === 'unmerged' && integration.conflicts) return 'would_conflict';
  if (history.main.ahead === 0) return 'behind';
  return history.main.behind === 0 ? 'ahead' : 'diverged';
}
