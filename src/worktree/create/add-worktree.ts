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
import type { ProvisionPlan } from '../../project/provision/plan.ts';
import { beginProvisioning } from '../../project/provision/provision.ts';
import type { Operation } from '../../state/journal.ts';
import { newRecord, readRecord, replaceRecord } from '../../state/records.ts';
import type { AdditionStep } from '../../state/steps.ts';
import { changeRecord } from '../branch/change-record.ts';
import type { LockedContext } from '../branch/lock.ts';
import { creationLock } from '../guards.ts';
import type { BranchPlan } from './branch-plan.ts';
import { carryChanges, fingerprintOfChanges } from './carry-changes.ts';
import { checkOut } from './check-out.ts';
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
    await makeBranch(context, operation, plan, path);
    const step = operation.record<AdditionStep>({ kind: 'worktree-added', path, branch, head: plan.tip });
    await prepareDirectory(repo, path);
    const provision = beginProvisioning(context, provisions);
    const worktree = await report.during(`Checking out ${strong(branch)}`, () => checkOut(context, plan, path));
    if (carryFrom) await carryChanges(context, carryFrom, worktree);
    const ready = await completeWorktree(context, worktree, provision);
    if (carryFrom) operation.complete(step, { carried: await fingerprintOfChanges(repo, ready) });
    return ready;
  } catch (error) {
    await rollBack(repo, plan, path);
    await replaceRecord(repo, branch, () => record);
    operation.forget(...operation.entry.steps.slice(firstStep));
    throw error;
  }
}

/** The worktree that a create is making, or was making when it was killed. */
export async function halfMadeWorktree(repo: Repository, branch: string): Promise<Worktree | undefined> {
  return (await repo.lockedWorktrees()).find(({ locked }) => locked === creationLock(branch));
}

/** Provisions a worktree that has its files, and unlocks it. */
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

async function makeBranch({ repo }: Context, operation: Operation, plan: BranchPlan, path: string): Promise<void> {
  const { branch, before, tip, origin, base, forkPoint, config = [] } = plan;
  await changeRecord(repo, operation, branch, (earlier) => {
    const record = origin || !earlier ? { ...newRecord(branch), forkPoint } : earlier;
    return { ...record, path, base: base === branch ? undefined : (base ?? record.base) };
  });
  if (before === tip) return;
  operation.record({ kind: 'branch', branch, before, after: tip, onto: tip });
  await updateRefs(
    repo.git,
    [{ ref: `refs/heads/${branch}`, to: tip, expect: before }],
    `branch: Created from ${origin}`,
  );
  await setBranchConfig(repo.git, branch, config);
}

/**
 * Takes back a creation that failed. The directory holds only a checkout and copied files, so it need not go to the
 * trash.
 */
async function rollBack(repo: Repository, { branch, before, tip, config }: BranchPlan, path: string): Promise<void> {
  const made = await halfMadeWorktree(repo, branch);
  if (made) for (const directory of [made.path, made.gitDir]) removeTree(directory);
  else bestEffort(() => rmdirSync(path));
  removeEmptyParents(path, branch);
  if (before === tip || (await repo.branchTip(branch)) !== tip || (await repo.worktreeOf(branch))) return;
  await updateRefs(
    repo.git,
    [{ ref: `refs/heads/${branch}`, to: before ?? undefined, expect: tip }],
    'worktree-llm: roll back',
  );
  if (config) await removeBranchConfig(repo.git, branch);
}
