// Step 6: move the target to the checked commit, on its remote first under `--push`, unless the target has moved since
// the rebase.

import { Failure } from '../../core/failure.ts';
import { plural, strong } from '../../core/text.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import type { Sha } from '../../git/run.ts';
import { treeOfIndex } from '../../git/worktrees/update-files.ts';
import { newRecord } from '../../state/records.ts';
import type { BranchStep } from '../../state/steps.ts';
import { changeRecord } from '../branch/change-record.ts';
import { handOverChildren } from '../branch/stack.ts';
import { prepareLanding, type TipOutcome, type TipUpdate, updateTip } from '../branch/update-tip.ts';
import type { Checked } from './check.ts';
import type { Rebased } from './rebase.ts';
import type { LockedMerge, Merge } from './running-merge.ts';
import { pushTarget } from './special-cases/push.ts';

export interface Landed {
  kind: 'landed';
  /** The branch's tip. */
  tip: Sha;
  /** The commit that the landed commits come after. */
  onto: Sha;
  commits: number;
  /** The target's tip before and after the landing. */
  before: Sha;
  after: Sha;
  pushed: boolean;
}

export type TargetMoved = { kind: 'target-moved' };

export async function land(merge: LockedMerge, { rebased, commit }: Checked): Promise<Landed | TargetMoved> {
  const { context, plan } = merge;
  const { tip, commits, targetTip, onto, fetched } = rebased;
  if ((await context.repo.branchTip(plan.target)) !== targetTip) return { kind: 'target-moved' };
  const wanted = { branch: plan.target, from: targetTip, to: commit };
  const update = await prepareLanding(context, wanted, `Merging ${plan.branch}`);

  const push = await pushTarget(merge, { commit, onto, fetched });
  if (push.kind === 'target-moved') return push;
  if (commit !== targetTip) {
    const outcome = await updateTarget(merge, update, rebased);
    if (outcome.kind === 'moved-meanwhile') return { kind: 'target-moved' };
  }
  return { kind: 'landed', tip, onto, commits, before: targetTip, after: commit, pushed: push.kind === 'pushed' };
}

/** The journal's step is recorded first, in case of a crash. It is dropped if the target does not move after all. */
async function updateTarget(
  { context, operation }: LockedMerge,
  update: TipUpdate,
  { tip, onto }: Rebased,
): Promise<TipOutcome> {
  const { repo } = context;
  const { branch, from, to, identical } = update;
  const worktree = identical && (await repo.worktreeOf(branch));
  const uncommitted = worktree && { paths: identical, index: await treeOfIndex(repo.at(worktree)) };
  const step: BranchStep = { kind: 'branch', branch, before: from, after: to, onto, landing: tip, uncommitted };
  operation.record(step);
  const outcome = await updateTip(context, update, 'fast-forward').catch((error) => {
    operation.forget(step);
    throw error;
  });
  if (outcome.kind === 'moved-meanwhile') operation.forget(step);
  return outcome;
}

export function reportTargetMoved({ context, plan }: Merge): void {
  context.report.info(`${strong(plan.target)} has moved, so the merge starts over`);
}

export function targetKeepsMoving({ plan }: Merge): Failure {
  const hint = 'Check that no hook commits to it, then run the same command again';
  return new Failure('diverged', `${strong(plan.target)} keeps moving, so nothing has landed`, { hint });
}

/** Reports the landing, stores it in the branch's record, and makes the target the base of the branch's children. */
export async function recordLanding({ context, operation, plan }: LockedMerge, landed: Landed): Promise<void> {
  const { repo, report } = context;
  const { branch, target } = plan;
  const { tip, commits, after } = landed;
  if (commits === 0) report.info(`${strong(branch)} has nothing to add to ${target}`);
  else
    report.done(`Merged ${plural(commits, 'commit')} of ${strong(branch)} into ${strong(target)} (${shortSha(after)})`);
  await changeRecord(repo, operation, branch, (record = newRecord(branch)) => ({ ...record, landed: tip }));
  await handOverChildren(context, operation, branch, { tip, base: target, merged: true });
}
