// Step 7: remove the worktree, and tell the user and the `post-merge` hooks what has happened.

import type { MergeResult } from '../../api/worktree.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import type { Sha } from '../../git/run.ts';
import { newlyConflicting } from '../../overview/conflicts/after-merge.ts';
import { deleteBranch } from '../branch/delete.ts';
import { queuedFor } from '../branch/lock.ts';
import { primaryDirectory } from '../locate.ts';
import { postponeForAgent } from '../remove/after-agent-exits.ts';
import { leaveBranch } from '../remove/leave-branch.ts';
import type { Landed } from './land.ts';
import { type LockedMerge, type Merge, withOwnBranch } from './running-merge.ts';

type RemovalOutcome = Pick<MergeResult, 'removed' | 'branch_deleted' | 'removal_postponed'>;

const NOTHING_REMOVED: RemovalOutcome = { removed: false, branch_deleted: false };
export const NOTHING_DONE = { commits: 0, ...NOTHING_REMOVED, pushed: false, conflicts: [] };

/** The refusals that leave the worktree or the branch in place, but do not fail a merge that has landed. */
const REASONS_TO_KEEP = ['dirty', 'unmerged', 'locked', 'protected', 'agent_at_work'];

interface Tidied {
  kind: 'tidied';
  result: Omit<MergeResult, 'path'>;
  landed: Landed;
  /** Where to send a user whose current directory has been removed. */
  fallbackDirectory: string;
}

export async function tidyUp(merge: Merge, landed: Landed): Promise<Tidied> {
  const { tip, commits, before, after, pushed } = landed;
  const { context, operation, plan, hooks } = merge;
  const { keepIfEmpty, foreseeConflicts = true } = merge.caller;
  const { repo, report } = context;
  const { branch, target } = plan;
  const keeps = plan.choices.keep || (keepIfEmpty && commits === 0);
  // A branch that waits in the queue needs no warning, as its own merge is about to report any conflict.
  const except = [branch, ...queuedFor(repo, target)];
  const [removed, conflicts] = await Promise.all([
    keeps ? NOTHING_REMOVED : withOwnBranch(merge, (locked) => removeMerged(locked, tip)),
    commits > 0 && foreseeConflicts ? newlyConflicting(context, { target, before, after, except }) : [],
  ]);
  for (const other of conflicts) {
    report.warn(`${strong(other.branch)} now conflicts with ${target} in ${listed(other.files)}`);
  }
  const fallbackDirectory = (await repo.worktreeOf(target))?.path ?? (await primaryDirectory(repo));
  if (commits > 0) await hooks.run('post-merge', fallbackDirectory, tip);
  const status: MergeResult['status'] = commits > 0 ? 'merged' : 'nothing_to_merge';
  const summary = { status, branch, target, commit: after, commits };
  const result = { ...summary, ...removed, pushed, conflicts, operation: operation.id };
  return { kind: 'tidied', result, landed, fallbackDirectory };
}

async function removeMerged(
  { context, operation, plan, worktree, hooks }: LockedMerge,
  landedTip: Sha,
): Promise<RemovalOutcome> {
  const { branch, target, choices } = plan;
  let removed = false;
  try {
    if ((await context.repo.branchTip(branch)) !== landedTip) {
      const hint = `To land them, run git worktree-merge ${shellQuote(branch)}`;
      throw new Failure('unmerged', `${strong(branch)} has got new commits meanwhile`, { hint });
    }
    const removal = { branch, base: target, tip: landedTip, deletesBranch: !!choices.deleteBranch };
    if (worktree && (await postponeForAgent(context, operation, worktree, removal)))
      return { ...NOTHING_REMOVED, removal_postponed: true };
    const options = { branch, base: target, hooks, despiteAgents: choices.force };
    if (worktree) removed = await leaveBranch(context, operation, worktree, options);
    if (choices.deleteBranch) await deleteBranch(context, operation, branch, landedTip);
    return { removed, branch_deleted: !!choices.deleteBranch };
  } catch (error) {
    const { code, message, hint } = tolerate(error);
    const sentence = `The merge is done, but not its clean-up. ${message}`;
    if (!REASONS_TO_KEEP.includes(code)) throw new Failure(code, sentence, { hint });
    context.report.warn(sentence, hint);
    return { removed, branch_deleted: false };
  }
}
