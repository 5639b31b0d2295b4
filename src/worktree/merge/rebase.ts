// Step 4: put the branch's own commits in a straight line on top of the target.

import { integrationOf } from '../../git/history/is-merged.ts';
import { type CommitRange, countCommits } from '../../git/history/ranges.ts';
import { ownCommitsStart } from '../branch/own-commits.ts';
import { requireUpdatable, updateTipAsStep } from '../branch/update-tip.ts';
import { requireSameBranch } from '../guards.ts';
import type { RebaseConflict } from '../rebase/paused-rebase.ts';
import { rebaseBranch } from '../rebase/rebase.ts';
import { abandonRebaseAndSquash } from '../rebase/resume-and-abandon.ts';
import { guardRebased } from './own-work.ts';
import type { Tips } from './read-tips.ts';
import type { LockedMerge } from './running-merge.ts';

/** The tips after the rebase. */
export interface Rebased extends Tips {
  kind: 'rebased';
  /** How many commits the branch adds to the target. */
  commits: number;
}

export async function rebaseOnTarget(merge: LockedMerge, tips: Tips): Promise<Rebased | RebaseConflict> {
  const { context, operation, plan } = merge;
  const { repo } = context;
  const { branch, target, choices } = plan;
  const { tip, onto } = tips;
  const nothingToAdd: Rebased = { ...tips, kind: 'rebased', commits: 0 };
  if (!merge.worktree) return nothingToAdd;
  const worktree = await requireSameBranch(repo, merge.worktree);
  const start = await ownCommitsStart(repo, branch, tip, onto);
  if (start.commit === tip) return nothingToAdd;
  if (start.commit === onto) {
    const { commits, merges } = await countCommits(repo.git, onto, tip);
    if (merges === 0) return { ...tips, kind: 'rebased', commits };
  }

  const request = { command: 'merge' as const, branch, target, onto, choices, tip, start };
  const outcome = await rebaseBranch(context, operation, worktree, request);
  if (outcome.kind === 'conflict') {
    if ((await integrationOf(repo.git, tip, onto)).kind !== 'integrated') return outcome;
    // A branch that was squash-merged on a forge conflicts only with the squashed copy of its own work.
    await abandonRebaseAndSquash(context, operation, worktree, outcome.paused);
    return { ...nothingToAdd, tip: (await repo.branchTip(branch)) ?? tip };
  }

  const newTip = (await repo.branchTip(branch)) ?? tip;
  const [{ commits }] = await Promise.all([
    countCommits(repo.git, onto, newTip),
    requireOwnChanges(merge, { start: start.commit, tip }, { start: onto, tip: newTip }),
  ]);
  return { ...tips, kind: 'rebased', tip: newTip, commits };
}

/**
 * As `guardRebased`, and takes a refused rebase back. Otherwise the next merge would take the refused changes for the
 * branch's own work.
 */
async function requireOwnChanges(
  { context, operation, plan: { branch, choices } }: LockedMerge,
  original: CommitRange,
  rebased: CommitRange,
): Promise<void> {
  if (choices.force) return;
  try {
    await guardRebased(context.repo.git, branch, original, rebased);
  } catch (error) {
    const back = { branch, from: rebased.tip, to: original.tip };
    await requireUpdatable(context, back, `Taking back the rebase of ${branch}`);
    await updateTipAsStep(context, operation, { ...back, onto: original.tip }, 'reset');
    throw error;
  }
}
