// Makes a worktree, or leaves everything as it was.

import { rmdirSync } from 'node:fs';
import type { Context } from '../../context/context.ts';
import { bestEffort } from '../../core/failure.ts';
import { removeTree } from '../../core/files.ts';
import { strong } from '../../core/text.ts';
import { readStatus, refuseUnmerged } from '../../git/index/status.ts';
import { removeBranchConfig, setBranchConfig } from '../../git/refs/branch-config.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import type { Repository } from '../../git/repository.ts';
import { unlockWorktree } from '../../git/worktrees/add.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { ProvisionPlan } from '../../project/new-worktree/copy-order.ts';
import { beginProvisioning } from '../../project/new-worktree/provision.ts';
import type { Operation } from '../../state/journal.ts';
import { newRecord, readRecord, replaceRecord } from '../../state/records.ts';
import type { AdditionStep } from '../../state/steps.ts';
import { changeRecord } from '../branch/change-record.ts';
import type { LockedContext } from '../branch/lock.ts';
import type { BranchPlan, StartedBranch } from './branch-plan.ts';
import { carryChanges, fingerprintOfChanges } from './carry-changes.ts';
import { checkOut } from './check-out.ts';
import { halfMadeWorktree } from './half-made.ts';
import { prepareDirectory, removeEmptyParents } from './worktree-path.ts';

/** The caller has checked that the path is vacant. */
export async function makeWorktree(
  context: LockedContext,
  operation: Operation,
  plan: BranchPlan,
  { path, carryFrom, provisions }: { path: string; carryFrom?: Worktree; provisions?: ProvisionPlan },
): Promise<Worktree> {
  const { repo, report } = context;
  const { branch } = plan;
  if (carryFrom) refuseUnmerged(await readStatus(repo.at(carryFrom), { untracked: 'no' }));
  const record = readRecord(repo, branch);
  const firstStep = operation.entry.steps.length;
  try {
    await recordBranch(repo, operation, plan, path);
    if (movesBranch(plan)) await startBranch(context, operation, plan);
    const step = operation.record<AdditionStep>({ kind: 'worktree-added', path, branch, head: plan.tip });
    await prepareDirectory(repo, path);
    const provision = beginProvisioning(context, provisions);
    const worktree = await report.during(`Checking out ${strong(branch)}`, () => checkOut(context, plan, path));
    if (carryFrom) await carryChanges(context, carryFrom, worktree);
    const ready = await completeWorktree(context, worktree, provision);
    if (carryFrom) operation.complete(step, { carried: await fingerprintOfChanges(repo, ready) });
    return ready;
  } catch (error) {
    await rollBackWorktree(context, branch, path);
    if (movesBranch(plan)) await rollBackBranch(context, plan);
    await replaceRecord(repo, branch, () => record);
    operation.forget(...operation.entry.steps.slice(firstStep));
    throw error;
  }
}

/** Provisions a worktree whose files are checked out, and unlocks the worktree, which marks it as ready. */
export async function completeWorktree(
  context: Context,
  worktree: Worktree,
  provision = beginProvisioning(context),
): Promise<Worktree> {
  await provision(worktree);
  context.host.signal.throwIfAborted();
  unlockWorktree(worktree);
  return { ...worktree, locked: undefined };
}

/** Whether the ref must be written. A merged branch that starts afresh may already be at its new start point. */
const movesBranch = (plan: BranchPlan): plan is StartedBranch => plan.kind === 'start' && plan.before !== plan.tip;

async function recordBranch(repo: Repository, operation: Operation, plan: BranchPlan, path: string): Promise<void> {
  const { branch, base } = plan;
  await changeRecord(repo, operation, branch, (earlier) => {
    const record =
      plan.kind === 'start' ? { ...newRecord(branch), forkPoint: plan.forkPoint } : (earlier ?? newRecord(branch));
    return { ...record, path, base: base === branch ? undefined : (base ?? record.base) };
  });
}

async function startBranch({ repo: { git } }: LockedContext, operation: Operation, plan: StartedBranch): Promise<void> {
  const { branch, before, tip, label, config = [] } = plan;
  operation.record({ kind: 'branch', branch, before, after: tip, onto: tip });
  await updateRefs(git, [{ ref: `refs/heads/${branch}`, to: tip, expect: before }], `branch: Created from ${label}`);
  await setBranchConfig(git, branch, config);
}

/** The directory holds only a checkout and copied files, so it is deleted and does not go to the trash. */
async function rollBackWorktree({ repo }: LockedContext, branch: string, path: string): Promise<void> {
  const made = await halfMadeWorktree(repo, branch);
  if (made) for (const directory of [made.path, made.gitDir]) removeTree(directory);
  else bestEffort(() => rmdirSync(path));
  removeEmptyParents(path, branch);
}

/** A branch that someone else has moved or checked out meanwhile is left alone. */
async function rollBackBranch({ repo }: LockedContext, { branch, before, tip, config }: StartedBranch): Promise<void> {
  if ((await repo.branchTip(branch)) !== tip || (await repo.worktreeOf(branch))) return;
  const update = { ref: `refs/heads/${branch}`, to: before ?? undefined, expect: tip };
  await updateRefs(repo.git, [update], 'worktree-llm: roll back');
  if (config) await removeBranchConfig(repo.git, branch);
}
