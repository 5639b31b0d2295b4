// Step 4: put the branch's own commits in a straight line on top of the target.

import { integrationOf } from '../../git/history/is-merged.ts';
import { countCommits } from '../../git/history/ranges.ts';
import type { Sha } from '../../git/run.ts';
import { ownStart } from '../branch/stack.ts';
import { checkTipUpdate, updateTipAsStep } from '../branch/update-tip.ts';
import { requireSameBranch } from '../guards.ts';
import type { RebaseConflict } from '../rebase/paused-rebase.ts';
import { rebaseBranch } from '../rebase/rebase.ts';
import { abandonRebaseAndSquash } from '../rebase/resume-and-abandon.ts';
import { guardRebased } from './own-work.ts';
import type { Positions } from './positions.ts';
import type { LockedMerge } from './start.ts';

export interface Rebased {
  kind: 'rebased';
  tip: Sha;
  /** How many commits the branch adds to the target. */
  commits: number;
}

export async function rebaseOnTarget(merge: LockedMerge, { tip, onto }: Positions): Promise<Rebased | RebaseConflict> {
  const { context, operation, plan } = merge;
  const { repo } = context;
  const { branch, target, choices } = plan;
  if (!merge.worktree) return { kind: 'rebased', tip, commits: 0 };
  const worktree = await requireSameBranch(repo, merge.worktree);
  const start = await ownStart(repo, branch, tip, onto);
  if (start.commit === tip) return { kind: 'rebased', tip, commits: 0 };
  if (start.commit === onto) {
    const { commits, merges } = await countCommits(repo.git, onto, tip);
    if (merges === 0) return { kind: 'rebased', tip, commits };
  }

  const request = { command: 'merge' as const, branch, target, onto, choices, tip, start };
  const outcome = await rebaseBranch(context, operation, worktree, request);
  // A branch that was squash-merged on a forge conflicts with the squashed copy of its own work. That is not reported.
  if (outcome.kind === 'conflict' && (await integrationOf(repo.git, tip, onto)).kind !== 'integrated') return outcome;
  if (outcome.kind === 'conflict') await abandonRebaseAndSquash(context, operation, worktree, outcome.paused);
  const now = (await repo.branchTip(branch)) ?? tip;
  if (outcome.kind === 'conflict') return { kind: 'rebased', tip: now, commits: 0 };

  const [{ commits }] = await Promise.all([
    countCommits(repo.git, onto, now),
    choices.force ||
      guardRebased(repo.git, branch, { start: start.commit, tip }, { start: onto, tip: now }).catch(async (error) => {
        await takeBackRebase(merge, now, tip);
        throw error;
      }),
  ]);
  return { kind: 'rebased', tip: now, commits };
}

/**
 * Undoes a rebase that `guardRebased` refused. Otherwise the next merge would take the refused changes for the branch's
 * own work.
 */
async function takeBackRebase(
  { context, operation, plan: { branch } }: LockedMerge,
  from: Sha,
  to: Sha,
): Promise<void> {
  await checkTipUpdate(context, { branch, from, to }, `Taking back the rebase of ${branch}`);
  await updateTipAsStep(context, operation, { branch, from, to, onto: to }, 'anywhere');
}
