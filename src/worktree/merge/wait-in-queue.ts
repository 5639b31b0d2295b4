// Step 3: wait for the target's lock. Its tickets are the merge queue, first come first served.

import { readRecord } from '../../state/records.ts';
import { withBranches } from '../branch/lock.ts';
import { recoverTipUpdate } from '../branch/update-tip.ts';
import type { RebaseConflict } from '../rebase/paused-rebase.ts';
import { type BatchCandidate, markQueued, type QueuedCandidate } from './batch/candidates.ts';
import { takeMemberResult } from './batch/member-result.ts';
import type { Committed } from './commit.ts';
import { type Landed, recordLanding } from './land.ts';
import type { LockedMerge, Merge } from './running-merge.ts';

/** The branch's base was itself merged while the branch waited, so the branch has another target now. */
export type BaseChanged = { kind: 'base-changed' };

const LONG_WAIT_MS = 10_000;

/**
 * Runs `takeTurn` while no other merge can move the target, unless a batch has landed the branch meanwhile. `queued` is
 * absent for a merge that takes no part in batches.
 */
export async function waitForTurn(
  merge: Merge,
  { committed, candidate }: { committed: Committed; candidate: BatchCandidate | undefined },
  takeTurn: (turn: LockedMerge, queued: QueuedCandidate | undefined) => Promise<Landed | RebaseConflict>,
): Promise<Landed | RebaseConflict | BaseChanged> {
  const { context, plan, caller } = merge;
  await caller.beforeQueue?.();
  const queued = candidate && committed.kind === 'committed' ? markQueued(merge, candidate, committed.tip) : undefined;
  const joined = Date.now();
  return withBranches(context, [plan.branch, plan.target], plan.branch, async (locked) => {
    const turn = { ...merge, context: locked };
    if (Date.now() - joined > LONG_WAIT_MS) suggestBatches(merge);
    await recoverTipUpdate(locked, plan.target);

    const batch = await takeMemberResult(turn);
    if (batch.kind === 'not-landed' && hasBaseChanged(merge)) return { kind: 'base-changed' };
    const outcome = batch.kind === 'landed' ? batch : await takeTurn(turn, queued);
    // Recorded before the lock is released, so that a child that waits to land on this branch sees its new base.
    if (outcome.kind === 'landed') await recordLanding(turn, outcome);
    return outcome;
  });
}

function hasBaseChanged({ context, plan }: Merge): boolean {
  return !plan.choices.into && readRecord(context.repo, plan.branch)?.base !== plan.base;
}

function suggestBatches({ context, hooks }: Merge): void {
  if (!hooks.has('pre-merge') || context.settings.get('mergeBatch') > 1) return;
  context.report.hint('To let waiting merges share one run of the checks, run git config worktree-llm.mergeBatch 8');
}
