// The first merge of a batch stores a result for each member. In its own turn, each member reads its result and records
// the landing as its own, so that it has its own journal entry and undo.
import { rmSync } from 'node:fs';
import { tolerate } from '../../../core/failure.ts';
import { isAncestor } from '../../../git/history/ancestry.ts';
import type { Sha } from '../../../git/run.ts';
import { checkoutStatePath, readState, writeState } from '../../../state/store.ts';
import { amendRecord } from '../../branch/change-record.ts';
import { advanceForkPoints } from '../../branch/stack.ts';
import { recoverTipUpdate, requireUpdatable, updateTipAsStep } from '../../branch/update-tip.ts';
import type { Landed } from '../land.ts';
import type { LockedMerge } from '../running-merge.ts';

/** The result is written before the target moves, so it counts only if the target contains the commit `after`. */
interface MemberResult {
  target: string;
  /** The branch's tip when it joined the queue. */
  offered: Sha;
  /** The last of the branch's commits in the batch, where they come after `onto`. */
  rebased: Sha;
  onto: Sha;
  commits: number;
  /** The target's tip before and after this member's commits. */
  before: Sha;
  after: Sha;
  pushed: boolean;
}

const resultPath = (checkout: { gitDir: string }): string => checkoutStatePath(checkout, 'batch.json');

export function writeMemberResult(checkout: { gitDir: string }, result: MemberResult): void {
  writeState(resultPath(checkout), result);
}

/** If a batch has landed the branch, brings the branch and the journal to where a merge by itself would leave them. */
export async function takeMemberResult(merge: LockedMerge): Promise<Landed | { kind: 'not-landed' }> {
  const { context, operation, plan, worktree } = merge;
  const { repo } = context;
  const result = worktree && readState<MemberResult>(resultPath(worktree));
  if (!worktree || !result) return { kind: 'not-landed' };
  const { offered, onto, commits, before, after, pushed } = result;
  await recoverTipUpdate(context, plan.branch);
  const [now, target] = await Promise.all([repo.branchTip(plan.branch), repo.branchTip(plan.target)]);
  const hasLanded =
    result.target === plan.target &&
    (now === offered || now === result.rebased) &&
    target !== undefined &&
    (await isAncestor(repo.git, after, target).catch(() => false));
  if (!hasLanded) {
    rmSync(resultPath(worktree));
    return { kind: 'not-landed' };
  }
  const tip = now === result.rebased ? now : await moveToRebased(merge, result);
  operation.record({ kind: 'branch', branch: plan.target, before, after, onto, landing: tip });
  rmSync(resultPath(worktree));
  return { kind: 'landed', tip, onto, commits, before, after, pushed };
}

/** Moves the branch to its rebased commits, unless uncommitted edits are in the way, and returns its tip. */
async function moveToRebased(
  { context, operation, plan: { branch } }: LockedMerge,
  result: MemberResult,
): Promise<Sha> {
  const { repo, report } = context;
  const { offered, rebased, onto } = result;
  const update = { branch, from: offered, to: rebased };
  const refusal = await requireUpdatable(context, update, `Updating ${branch}`).catch(tolerate);
  if (refusal) {
    report.warn(`${refusal.message}, so the branch stays where it is`);
    return offered;
  }
  await advanceForkPoints(repo, operation, branch, offered);
  const outcome = await updateTipAsStep(context, operation, { ...update, onto }, 'reset');
  if (outcome.kind === 'moved-meanwhile') return offered;
  await amendRecord(repo, operation, branch, { forkPoint: onto });
  return rebased;
}
