// The merge that leads a batch leaves each member a receipt. In its own turn, the member reads the receipt and records
// the landing as its own.
import { rmSync } from 'node:fs';
import { tolerate } from '../../../core/failure.ts';
import { isAncestor } from '../../../git/history/ancestry.ts';
import type { Sha } from '../../../git/run.ts';
import { checkoutStatePath, readState, writeState } from '../../../state/store.ts';
import { amendRecord } from '../../branch/change-record.ts';
import { noteForkPoints } from '../../branch/stack.ts';
import { checkTipUpdate, recoverTipUpdate, updateTipAsStep } from '../../branch/update-tip.ts';
import type { Landed } from '../land.ts';
import type { LockedMerge } from '../start.ts';

/** A receipt is written before the target moves, so it counts only if the target contains the commit `after`. */
export interface Receipt {
  target: string;
  /** The branch's tip as it was offered, and as it lies in the batch, on top of `onto`. */
  offered: Sha;
  rebased: Sha;
  onto: Sha;
  commits: number;
  /** This member's share of the target's move. */
  before: Sha;
  after: Sha;
  pushed: boolean;
}

const receiptPath = (checkout: { gitDir: string }): string => checkoutStatePath(checkout, 'batch.json');

export function writeReceipt(checkout: { gitDir: string }, receipt: Receipt): void {
  writeState(receiptPath(checkout), receipt);
}

/** If a batch has landed the branch, brings the branch and the journal to where a merge of its own would have. */
export async function adoptLanding(merge: LockedMerge): Promise<Landed | { kind: 'not-landed' }> {
  const { context, operation, plan, worktree } = merge;
  const { repo } = context;
  const receipt = worktree && readState<Receipt>(receiptPath(worktree));
  if (!worktree || !receipt) return { kind: 'not-landed' };
  const { offered, onto, commits, before, after, pushed } = receipt;
  await recoverTipUpdate(context, plan.branch);
  const [now, target] = await Promise.all([repo.branchTip(plan.branch), repo.branchTip(plan.target)]);
  const hasLanded =
    receipt.target === plan.target &&
    (now === offered || now === receipt.rebased) &&
    target !== undefined &&
    (await isAncestor(repo.git, after, target).catch(() => false));
  if (!hasLanded) {
    rmSync(receiptPath(worktree));
    return { kind: 'not-landed' };
  }
  const tip = now === receipt.rebased ? now : await catchUp(merge, receipt);
  operation.record({ kind: 'branch', branch: plan.target, before, after, onto, landing: tip });
  rmSync(receiptPath(worktree));
  return { kind: 'landed', tip, commits, before, after, pushed };
}

/**
 * Moves the branch to its rebased commits, and returns its tip. The branch stays where it is if uncommitted edits are
 * in the way.
 */
async function catchUp({ context, operation, plan: { branch } }: LockedMerge, receipt: Receipt): Promise<Sha> {
  const { repo, report } = context;
  const { offered, rebased, onto } = receipt;
  const move = { branch, from: offered, to: rebased };
  const obstacle = await checkTipUpdate(context, move, `Updating ${branch}`).catch(tolerate);
  if (obstacle) {
    report.warn(`${obstacle.message}, so the branch stays where it is`);
    return offered;
  }
  await noteForkPoints(repo, operation, branch, offered);
  const outcome = await updateTipAsStep(context, operation, { ...move, onto }, 'anywhere');
  if (outcome.kind === 'moved-meanwhile') return offered;
  await amendRecord(repo, operation, branch, { forkPoint: onto });
  return rebased;
}
