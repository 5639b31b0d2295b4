import { strong } from '../../core/text.ts';
import { switchBranch } from '../../git/worktrees/update-files.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Operation } from '../../state/journal.ts';
import type { LockedContext } from '../branch/lock.ts';
import { requireSameBranch } from '../guards.ts';
import { withSubmodules } from '../submodules.ts';
import { type RemovalOptions, removeWorktree } from './trash-worktree.ts';

/**
 * Takes a branch out of its worktree: a linked worktree is removed, and the main worktree goes back to `base`.
 * Returns whether a worktree was removed.
 */
export async function leaveBranch(
  context: LockedContext,
  operation: Operation,
  worktree: Worktree,
  { branch, base, ...options }: RemovalOptions & { branch: string; base: string },
): Promise<boolean> {
  const { repo, report } = context;
  if (!worktree.isMain) {
    await removeWorktree(context, operation, worktree, options);
    return true;
  }
  const holder = await repo.worktreeOf(base);
  if (holder) {
    report.info(`The main worktree stays on ${strong(branch)}, as ${base} is checked out at ${holder.path}`);
    return false;
  }
  await requireSameBranch(repo, worktree);
  operation.record({ kind: 'switch', path: worktree.path, branch, to: base });
  await withSubmodules(context, worktree, () => switchBranch(repo.at(worktree), base));
  report.done(`Switched to ${strong(base)}`);
  return false;
}
