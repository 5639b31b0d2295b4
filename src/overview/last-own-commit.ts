import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';

/**
 * The last commit of a worktree's own work. During a paused rebase or bisect HEAD is detached, and that commit is the
 * branch's tip.
 */
export async function tipOf(repo: Repository, { head, detached, branch }: Worktree): Promise<Sha | undefined> {
  return detached && branch ? repo.branchTip(branch) : head;
}
