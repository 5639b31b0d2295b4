// Step 3: wait in the target's queue. The steps that need the target to stand still then run in this merge's turn.
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { readRecord } from '../../state/records.ts';
import { withBranches } from '../branch/lock.ts';
import { checkLanding, recoverTipUpdate } from '../branch/update-tip.ts';
import type { RebaseConflict } from '../rebase/paused-rebase.ts';
import { type Announcement, makeOffer, type Offer } from './batch/candidates.ts';
import { landInBatch } from './batch/land-together.ts';
import { adoptLanding } from './batch/member-result.ts';
import { runChecks } from './check.ts';
import type { Committed } from './commit.ts';
import { commitToLand, type Landed, land, recordLanding, type TargetMoved } from './land.ts';
import { positionsOf } from './positions.ts';
import { rebaseOnTarget } from './rebase.ts';
import { fetchTarget } from './special-cases/push.ts';
import type { LockedMerge, Merge } from './start.ts';

/** The branch's base was itself merged while the branch waited, so the branch has another target now. */
export type BaseChanged = { kind: 'base-changed' };

export interface Ready {
  kind: 'ready';
  /** How many commits would land. */
  commits: number;
  /** False if there are no checks, or there was nothing to check. */
  checked: boolean;
}

interface TurnOptions {
  committed: Committed;
  /** Absent if merges do not share their checks. */
  announced: Announcement | undefined;
  beforeLanding?: () => Promise<void>;
}

/** A turn starts over only if something lands outside the queue, or a member of its batch drops out. */
const MOST_ATTEMPTS = 100;
const LONG_WAIT_MS = 10_000;

export function waitAndLand(merge: Merge, options: TurnOptions): Promise<Landed | RebaseConflict | BaseChanged> {
  const { context, plan } = merge;
  const { announced, committed, beforeLanding } = options;
  const offer = announced && committed.tip && !beforeLanding ? makeOffer(merge, announced, committed.tip) : undefined;
  const joined = Date.now();
  return withBranches(context, [plan.branch, plan.target], plan.branch, async (locked) => {
    if (Date.now() - joined > LONG_WAIT_MS) suggestBatches(merge);
    await recoverTipUpdate(locked, plan.target);
    const outcome = await takeTurn({ ...merge, context: locked }, offer, beforeLanding);
    // This happens within the turn, so that a child that waits for this branch's lock sees its new base, and cannot
    // land here.
    if (outcome.kind === 'landed') await recordLanding(merge, outcome);
    return outcome;
  });
}

async function takeTurn(
  merge: LockedMerge,
  offer: Offer | undefined,
  beforeLanding: TurnOptions['beforeLanding'],
): Promise<Landed | RebaseConflict | BaseChanged> {
  const { context, plan } = merge;
  const adopted = await adoptLanding(merge);
  if (adopted.kind === 'landed') return adopted;
  if (!plan.choices.into && readRecord(context.repo, plan.branch)?.base !== plan.base) return { kind: 'base-changed' };

  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const shared = offer && (await landInBatch(merge, offer));
    const outcome = shared && shared.kind !== 'alone' ? shared : await landAlone(merge, beforeLanding);
    if (outcome.kind === 'landed' || outcome.kind === 'conflict') return outcome;
    const cause = outcome.kind === 'target-moved' ? `${strong(plan.target)} has moved` : 'A merge has left the batch';
    context.report.info(`${cause}, so the merge starts over`);
  }
  const hint = 'Check that no hook commits to it, then run the same command again';
  throw new Failure('diverged', `${strong(plan.target)} keeps moving, so nothing has landed`, { hint });
}

async function landAlone(
  merge: LockedMerge,
  beforeLanding: TurnOptions['beforeLanding'],
): Promise<Landed | RebaseConflict | TargetMoved> {
  const { context, plan } = merge;
  const fetched = await fetchTarget(merge);
  const positions = await positionsOf(context.repo, plan, fetched);
  const rebased = await rebaseOnTarget(merge, positions);
  if (rebased.kind === 'conflict') return rebased;

  const commit = await commitToLand(merge, rebased, positions.onto);
  if (rebased.commits > 0 && (merge.hooks.has('pre-merge') || beforeLanding)) {
    // `land` checks this again, but files that are in the way should be named before the slow checks run.
    await checkLanding(context, { branch: plan.target, from: positions.local, to: commit }, `Merging ${plan.branch}`);
  }
  await runChecks(merge, rebased, commit);
  await beforeLanding?.();
  return land(merge, { positions, fetched, rebased, commit });
}

/** The rebase and the checks, outside the queue. */
export function checkWithoutLanding(merge: Merge): Promise<Ready | RebaseConflict> {
  const { context, plan } = merge;
  return withBranches(context, [plan.branch], plan.branch, async (locked) => {
    const rebased = await rebaseOnTarget({ ...merge, context: locked }, await positionsOf(context.repo, plan));
    if (rebased.kind === 'conflict') return rebased;
    const { kind } = await runChecks(merge, rebased, rebased.tip);
    return { kind: 'ready', commits: rebased.commits, checked: kind === 'passed' };
  });
}

function suggestBatches({ context, hooks }: Merge): void {
  if (!hooks.has('pre-merge') || context.settings.get('mergeBatch') > 1) return;
  context.report.hint('To let waiting merges share one run of the checks, run git config worktree-llm.mergeBatch 8');
}
