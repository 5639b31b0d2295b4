// A merge, from top to bottom: plan (plan.ts, start.ts), commit (commit.ts), wait (queue.ts), rebase (rebase.ts), check
// (check.ts), land (land.ts) and tidy (tidy.ts). The rebase, the check and the landing need the target's lock, so
// queue.ts calls those three.
import type { MergeResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { runOperation } from '../../state/journal.ts';
import { trackCurrentDirectory } from '../directory-after.ts';
import { locateExisting } from '../locate.ts';
import { conflictFailure, type RebaseConflict } from '../rebase/paused-rebase.ts';
import { skipMergedBases } from '../remote/merged-and-deleted.ts';
import { withAnnouncement } from './batch/candidates.ts';
import type { MergeChoices } from './choices.ts';
import { commitWork } from './commit.ts';
import { abortMerge, type ConflictChoice, findMerge } from './conflict/continue-and-abort.ts';
import { handToAgent } from './conflict/resolve-with-agent.ts';
import { type MergePlan, planMerge } from './plan.ts';
import { onDefaultBranch } from './special-cases/on-default-branch.ts';
import { type Merge, startMerge } from './start.ts';
import { tidyUp } from './tidy.ts';
import { type BaseChanged, checkWithoutLanding, type Ready, waitAndLand } from './wait-in-queue.ts';

export interface MergeOptions extends MergeChoices {
  /** A `<branch>` argument; otherwise the current one. */
  branch?: string;
  /** What to do about a paused conflict. `resolve` also applies to a conflict that this run meets. */
  conflict?: ConflictChoice;
  /** Leaves the worktree in place if the branch has nothing to add. */
  keepIfEmpty?: boolean;
  /** False skips the search for the branches that conflict with the target after this merge. */
  foreseeConflicts?: boolean;
  /** Awaited when the work is committed, before the merge joins the queue. */
  beforeQueue?: () => Promise<void>;
  /** Awaited when only the target's move remains, and again if the merge starts over. If it throws, nothing lands. */
  beforeLanding?: () => Promise<void>;
}

export async function mergeWorktree(context: Context, options: MergeOptions): Promise<MergeResult> {
  const directoryAfter = await trackCurrentDirectory(context);
  const { located, paused } = await findMerge(context, options.branch, options.conflict);
  if (located.worktree && paused && options.conflict === 'abort') return abortMerge(context, located.worktree, paused);
  if (located.branch && !paused && !options.into) await skipMergedBases(context, located.branch, options.push);
  const plan = await planMerge(context, located, options, paused);
  if (plan.kind === 'default-branch') return onDefaultBranch(context);

  const commitAndLand = (merge: Merge) =>
    withAnnouncement(merge, async (announced) => {
      const committed = await commitWork(merge);
      if (committed.kind === 'conflict') return committed;
      await options.beforeQueue?.();
      return waitAndLand(merge, { announced, committed, beforeLanding: options.beforeLanding });
    });
  return runMerge(context, plan, options, commitAndLand, async (merge, landed) => {
    const { fallbackDirectory, ...result } = await tidyUp(merge, landed, options);
    return { ...result, path: await directoryAfter(fallbackDirectory) };
  });
}

/** Commits, rebases and checks as a merge would, but joins no queue and lands nothing. */
export async function readyToMerge(context: Context, options: MergeOptions): Promise<Ready> {
  const { located, paused } = await findMerge(context, options.branch, options.conflict);
  const plan = await planMerge(context, located, { ...options, keep: true }, paused);
  if (plan.kind === 'default-branch') return { kind: 'ready', commits: 0, checked: false };

  const commitAndCheck = async (merge: Merge) => {
    const committed = await commitWork(merge);
    return committed.kind === 'conflict' ? committed : checkWithoutLanding(merge);
  };
  return runMerge(context, plan, options, commitAndCheck, async (_merge, ready) => ready);
}

/**
 * Runs `steps` as one operation, then `finish`. The steps start over after an agent has worked on a conflict, or when
 * the branch has got a new base.
 */
function runMerge<Done extends { kind: 'landed' | 'ready' }, Result>(
  context: Context,
  plan: MergePlan,
  { conflict }: MergeOptions,
  steps: (merge: Merge) => Promise<Done | RebaseConflict | BaseChanged>,
  finish: (merge: Merge, done: Done) => Promise<Result>,
): Promise<Result> {
  const about = { kind: 'merge' as const, branches: [plan.branch], resume: plan.paused?.operation };
  return runOperation(context.repo, about, async (operation) => {
    let merge = await startMerge(context, operation, plan);
    const handedOver = new Set<string | undefined>();
    for (;;) {
      const outcome = await steps(merge);
      if (outcome.kind === 'base-changed') {
        merge = await startMerge(context, operation, await planAgain(merge));
      } else if (outcome.kind === 'conflict') {
        const { worktree, paused, files } = outcome;
        // The agent gets one turn for each commit that conflicts.
        if (conflict !== 'resolve' || handedOver.has(worktree.head)) throw conflictFailure({ worktree, paused, files });
        handedOver.add(worktree.head);
        // The agent may have run `git worktree-merge --continue` itself, which adds steps to this operation.
        await handToAgent(context, outcome).finally(() => operation.reload());
        merge = { ...merge, plan: { ...merge.plan, paused } };
      } else {
        return finish(merge, outcome);
      }
    }
  });
}

async function planAgain({ context, plan }: Merge): Promise<MergePlan> {
  const again = await planMerge(context, await locateExisting(context, plan.branch), plan.choices);
  return again.kind === 'merge' ? again : plan;
}
