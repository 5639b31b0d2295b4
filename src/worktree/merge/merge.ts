// The steps of a merge, in order. Each step has its own file in this folder, and returns a tagged outcome.

import type { MergeResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import type { Sha } from '../../git/run.ts';
import { runOperation } from '../../state/journal.ts';
import { trackCurrentDirectory } from '../directory-after.ts';
import { locateExisting } from '../locate.ts';
import { ConflictFailure } from '../rebase/conflict-failure.ts';
import type { RebaseConflict } from '../rebase/paused-rebase.ts';
import { skipMergedBases } from '../remote/merged-and-deleted.ts';
import { asBatchCandidate } from './batch/candidates.ts';
import { landInBatch } from './batch/land-together.ts';
import { checkRebased } from './check.ts';
import type { MergeChoices } from './choices.ts';
import { commitWork } from './commit.ts';
import { abortMerge } from './conflict/abort.ts';
import { handToAgent } from './conflict/resolve-with-agent.ts';
import { type ConflictChoice, findMerge } from './find-merge.ts';
import { type Landed, land, reportTargetMoved, targetKeepsMoving } from './land.ts';
import { type MergePlan, planMerge } from './plan.ts';
import { readFreshTips } from './read-tips.ts';
import { rebaseOnTarget } from './rebase.ts';
import { type CallerOptions, type Merge, startMerge } from './running-merge.ts';
import { onDefaultBranch } from './special-cases/on-default-branch.ts';
import { tidyUp } from './tidy.ts';
import { type BaseChanged, waitForTurn } from './wait-in-queue.ts';

export interface MergeOptions extends MergeChoices, CallerOptions {
  /** A `<branch>` argument; otherwise the current branch. */
  branch?: string;
  /** What to do about a paused conflict. `resolve` also applies to a conflict that this run meets. */
  conflict?: ConflictChoice;
}

/** A merge rebases again only if something lands outside the queue, or a member of its batch drops out. */
const MOST_ATTEMPTS = 100;

/** `result` is the JSON document. `landed` is absent after `--abort`, and on the default branch. */
export async function mergeWorktree(
  context: Context,
  options: MergeOptions,
): Promise<{ result: MergeResult; landed?: Landed }> {
  const directoryAfter = trackCurrentDirectory(context);
  const { located, paused } = await findMerge(context, options.branch, options.conflict);
  if (located.worktree && paused && options.conflict === 'abort')
    return { result: await abortMerge(context, located.worktree, paused) };

  // 1. Plan: find the target, and refuse before anything changes.
  if (located.branch && !paused && !options.into) await skipMergedBases(context, located.branch, options.push);
  const plan = await planMerge(context, located, options, paused);
  if (plan.kind === 'default-branch') return { result: await onDefaultBranch(context) };

  const { result, landed, fallbackDirectory } = await runMerge(context, plan, options, async (merge) => {
    const outcome = await asBatchCandidate(merge, async (candidate) => {
      // 2. Commit what is left in the worktree.
      const committed = await commitWork(merge);
      if (committed.kind === 'conflict') return committed;

      // 3. Wait in the target's queue. Steps 4 to 6 run in this merge's turn, and again if the target moves.
      return waitForTurn(merge, { committed, candidate }, async (turn, queued) => {
        for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
          // With the setting `mergeBatch`, a batch takes steps 4 to 6 for several merges at once.
          const batch = await landInBatch(turn, queued);
          if (batch.kind === 'landed') return batch;
          if (batch.kind === 'start-over') continue;

          // 4. Rebase onto the target.
          const rebased = await rebaseOnTarget(turn, await readFreshTips(context, turn.plan));
          if (rebased.kind === 'conflict') return rebased;

          // 5. Check the commit that will land. A check that fails throws.
          const checked = await checkRebased(turn, rebased);

          // 6. Land: move the target to that commit.
          const landing = await land(turn, checked);
          if (landing.kind === 'landed') return landing;
          reportTargetMoved(turn);
        }
        throw targetKeepsMoving(turn);
      });
    });
    if (outcome.kind !== 'landed') return outcome;

    // 7. Tidy: remove the worktree, and run the `post-merge` hooks.
    return tidyUp(merge, outcome);
  });
  return { result: { ...result, path: await directoryAfter(fallbackDirectory) }, landed };
}

/**
 * Runs `steps` as one operation of the journal. A conflict ends the merge with an error. The steps start over instead
 * if `--resolve` has let an agent work on the conflict, or if the branch got another base while it waited.
 */
export function runMerge<Done extends { kind: 'tidied' | 'ready' }>(
  context: Context,
  plan: MergePlan,
  options: MergeOptions,
  steps: (merge: Merge) => Promise<Done | RebaseConflict | BaseChanged>,
): Promise<Done> {
  const about = { kind: 'merge' as const, branches: [plan.branch], resume: plan.paused?.operation };
  return runOperation(context.repo, about, async (operation) => {
    let merge = await startMerge(context, operation, plan, options);
    // The agent gets one try at each commit that conflicts.
    const triedAt = new Set<Sha | undefined>();
    for (;;) {
      const outcome = await steps(merge);
      if (outcome.kind === 'base-changed') {
        merge = await startMerge(context, operation, await planAgain(merge), options);
      } else if (outcome.kind === 'conflict') {
        if (options.conflict !== 'resolve' || triedAt.has(outcome.worktree.head)) throw new ConflictFailure(outcome);
        triedAt.add(outcome.worktree.head);
        // The agent may have run `git worktree-merge --continue` itself, which adds steps to this operation.
        await handToAgent(context, outcome).finally(() => operation.reload());
        merge = { ...merge, plan: { ...merge.plan, paused: outcome.paused } };
      } else {
        return outcome;
      }
    }
  });
}

async function planAgain({ context, plan }: Merge): Promise<MergePlan> {
  const again = await planMerge(context, await locateExisting(context, plan.branch), plan.choices);
  // The kind is always `merge`, as the first plan has ruled out the default branch. The test only narrows the type.
  return again.kind === 'merge' ? again : plan;
}
