// One turn in the merge queue: rebase, check, and move the target if it is still where it was.

import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { plural, strong } from '../../core/text.ts';
import { countCommits, shortSha } from '../../git/history/history.ts';
import { integrationOf } from '../../git/history/merged.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Hooks } from '../../project/hooks/hooks.ts';
import type { Operation } from '../../state/journal.ts';
import { newRecord, readRecord } from '../../state/records.ts';
import { changeRecord } from '../branch/change-record.ts';
import { withBranches } from '../branch/lock.ts';
import { noteForkPoints, ownStart, reparentChildren } from '../branch/stack.ts';
import { checkMove, moveBranch, recoverMove } from '../branch/update-tip.ts';
import { requireSameBranch } from '../guards.ts';
import { abortPaused, readPaused } from '../rebase/paused-rebase.ts';
import { rebaseBranch } from '../rebase/rebase.ts';
import { runGate } from './check.ts';
import { commitLike } from './commit.ts';
import { type MergePlan, type Positions, positionsOf } from './plan.ts';
import { fetchTarget, pushTarget } from './push.ts';

export interface Landing {
  context: Context;
  operation: Operation;
  plan: MergePlan;
  /** Absent only for a branch that the target holds already. */
  worktree: Worktree | undefined;
  hooks: Hooks;
  beforeLanding?: () => Promise<void>;
}

export interface Landed {
  kind: 'landed';
  /** The branch's tip. */
  tip: Sha;
  commits: number;
  /** The target's tips. */
  before: Sha;
  after: Sha;
}

type Conflict = { kind: 'conflict'; files: string[] };

/** Only what lands outside the queue, by plain git or from another machine, makes a turn start over. */
const MOST_ATTEMPTS = 100;

/** Undefined if the branch has been given another base meanwhile, as its own was merged. */
export function land(landing: Landing): Promise<Landed | Conflict | undefined> {
  const { context, plan } = landing;
  return withBranches(context, [plan.branch, plan.target], plan.branch, async () => {
    if (!plan.choices.into && readRecord(context.repo, plan.branch)?.base !== plan.base) return undefined;
    await recoverMove(context.repo, plan.target);
    for (let attempts = 0; attempts < MOST_ATTEMPTS; attempts++) {
      const outcome = await attempt(landing);
      if (outcome?.kind === 'landed') await recordLanding(landing, outcome);
      if (outcome) return outcome;
      context.report.info(`${strong(plan.target)} has moved, so the merge starts over`);
    }
    const hint = 'Check that no hook commits to it, then run the same command again';
    throw new Failure('diverged', `${strong(plan.target)} keeps moving, so nothing has landed`, { hint });
  });
}

/** Within the turn, so that no child that is waiting for the branch can still land on it. */
async function recordLanding(
  { context, operation, plan: { branch, target } }: Landing,
  { tip }: Landed,
): Promise<void> {
  await changeRecord(context.repo, operation, branch, (record = newRecord(branch)) => ({ ...record, landed: tip }));
  await noteForkPoints(context.repo, operation, branch, tip);
  await reparentChildren(context, operation, branch, { base: target, merged: true });
}

async function attempt(landing: Landing): Promise<Landed | Conflict | undefined> {
  const { context, operation, plan, worktree } = landing;
  const { repo, report } = context;
  const { branch, target, choices } = plan;
  const remote = choices.push ? plan.remote : undefined;
  const fetched = remote && (await fetchTarget(context, remote));
  const positions = await positionsOf(repo, plan, fetched);
  const { local, onto } = positions;
  const rebased = worktree
    ? await bringOnto(landing, await requireSameBranch(repo, worktree), positions)
    : { ...positions, commits: 0 };
  if ('files' in rebased) return rebased;

  const { tip, commits } = rebased;
  const merge = choices.message ?? `Merge branch '${branch}' into ${target}`;
  const joined =
    commits > 0 && worktree && choices.noFastForward && (await commitLike(repo, worktree, tip, [onto, tip], merge));
  const move = { branch: target, from: local, to: joined || (commits > 0 ? tip : onto) };
  const check = async (): Promise<void> => (move.to === local ? undefined : checkMove(repo, move, `Merging ${branch}`));
  await check();
  const hasGate = commits > 0 && landing.hooks.has('pre-merge');
  if (hasGate && worktree) await runGate(repo, landing.hooks, worktree, { branch, tip, commit: move.to });
  const { beforeLanding } = landing;
  landing.beforeLanding = undefined;
  await beforeLanding?.();
  if ((await repo.branchTip(target)) !== local) return undefined;
  if (hasGate || beforeLanding) await check();

  if (remote && move.to !== fetched && !(await pushTarget(context, move.to, remote, fetched))) return undefined;
  if (move.to !== local) {
    const step = operation.record({
      kind: 'branch',
      branch: target,
      before: local,
      after: move.to,
      onto,
      landing: tip,
    } as const);
    let moved = false;
    try {
      moved = await moveBranch(repo, move, 'forward');
    } finally {
      if (!moved) operation.forget(step);
    }
    if (!moved) return undefined;
  }
  if (commits > 0)
    report.done(
      `Merged ${plural(commits, 'commit')} of ${strong(branch)} into ${strong(target)} (${shortSha(move.to)})`,
    );
  else report.info(`${strong(branch)} has nothing to add to ${target}`);
  return { kind: 'landed', tip, commits, before: local, after: move.to };
}

/** Leaves the branch's own commits, if it has any that the target lacks, in a straight line on top of `onto`. */
async function bringOnto(
  { context, operation, plan }: Landing,
  worktree: Worktree,
  { tip, onto }: Positions,
): Promise<{ tip: Sha; commits: number } | Conflict> {
  const { repo } = context;
  const { branch, target, choices } = plan;
  const start = await ownStart(repo, branch, tip, onto);
  if (start.commit === tip) return { tip, commits: 0 };
  if (start.commit === onto) {
    const { commits, merges } = await countCommits(repo.git, onto, tip);
    if (merges === 0) return { tip, commits };
  }
  const result = await rebaseBranch(context, operation, worktree, {
    command: 'merge',
    branch,
    target,
    onto,
    choices,
    tip,
    start,
  });
  const paused = readPaused(worktree);
  if (result.kind === 'conflict') {
    // A branch that was squashed on a forge conflicts with its own copy.
    if (!paused || (await integrationOf(repo.git, tip, onto)).kind !== 'integrated') return result;
    await abortPaused(context, operation, worktree, paused);
  }
  const now = (await repo.branchTip(branch)) ?? tip;
  return { tip: now, commits: result.kind === 'conflict' ? 0 : (await countCommits(repo.git, onto, now)).commits };
}
