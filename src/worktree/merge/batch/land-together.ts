// The first merge in the queue takes the waiting merges along as a batch: it combines their commits, checks them
// together and moves the target once.

import { tolerate } from '../../../core/failure.ts';
import { strong } from '../../../core/text.ts';
import { requireUpdatable, updateTip } from '../../branch/update-tip.ts';
import { requireSameBranch } from '../../guards.ts';
import { type Landed, reportTargetMoved, type TargetMoved } from '../land.ts';
import type { Tips } from '../read-tips.ts';
import { readFreshTips } from '../read-tips.ts';
import type { LockedMerge } from '../running-merge.ts';
import { pushTarget } from '../special-cases/push.ts';
import { type BorrowedWorktree, borrowWorktree } from './borrowed-worktree.ts';
import { gatherCandidates, isStillCandidate, type QueuedCandidate, withdraw } from './candidates.ts';
import { checkMembers } from './check-and-halve.ts';
import { type BatchMember, combineCommits } from './combine-commits.ts';
import { takeMemberResult, writeMemberResult } from './member-result.ts';

type NotLanded = TargetMoved | { kind: 'member-left' } | { kind: 'alone' };

/**
 * Lands this merge together with the merges that wait. `alone` means that this merge must be rebased and checked by
 * itself. Any error in a batch ends that way, and harms no member.
 */
export async function landInBatch(
  merge: LockedMerge,
  own: QueuedCandidate | undefined,
): Promise<Landed | { kind: 'start-over' } | { kind: 'alone' }> {
  const { context, plan } = merge;
  if (!own || !merge.worktree || !isStillCandidate(merge, own)) return { kind: 'alone' };
  const candidates = await gatherCandidates(merge, own);
  if (candidates.length < 2) return { kind: 'alone' };
  const worktree = await requireSameBranch(context.repo, merge.worktree);
  const tips = await readFreshTips(context, plan);

  const outcome = await borrowWorktree(merge, worktree, tips, async (borrowed) => {
    const members = await combineCommits(merge, borrowed, tips, candidates);
    const passed = members.length > 1 ? await checkMembers(merge, borrowed, members) : [];
    return landMembers(merge, borrowed, tips, passed);
  }).catch((error): NotLanded => {
    context.report.info(`The batch was given up, so ${strong(plan.branch)} goes alone. ${tolerate(error).message}`);
    withdraw(merge, own);
    return { kind: 'alone' };
  });

  if (outcome.kind === 'target-moved') reportTargetMoved(merge);
  if (outcome.kind === 'member-left') context.report.info('A merge has left the batch, so the merge starts over');
  if (outcome.kind === 'target-moved' || outcome.kind === 'member-left') return { kind: 'start-over' };
  // This merge reads its stored result like any other member, as the target may have moved before an error.
  const result = await takeMemberResult(merge);
  return result.kind === 'landed' ? result : { kind: 'alone' };
}

async function landMembers(
  merge: LockedMerge,
  borrowed: BorrowedWorktree,
  { targetTip, onto, fetched }: Tips,
  members: readonly BatchMember[],
): Promise<{ kind: 'all-landed' } | NotLanded> {
  const { context, plan } = merge;
  const { repo } = context;
  const commit = members.at(-1)?.commit;
  if (!commit) return { kind: 'alone' };
  // Git's `pre-push` hook looks at the worktree's files, so the commit that lands is checked out first.
  await borrowed.replay(commit);
  const update = { branch: plan.target, from: targetTip, to: commit };
  if ((await repo.branchTip(plan.target)) !== targetTip) return { kind: 'target-moved' };
  // Unlike `prepareLanding`, this refuses even uncommitted files that match what lands, as undoing a member could not
  // make them uncommitted again. A refusal only ends the batch, and each member then lands alone.
  await requireUpdatable(context, update, 'The batch');
  for (const { candidate } of members) {
    if (!isStillCandidate(merge, candidate)) return { kind: 'member-left' };
    if ((await repo.branchTip(candidate.branch)) !== candidate.tip) return { kind: 'member-left' };
  }

  context.host.signal.throwIfAborted();
  for (const { candidate, commit: after, ...member } of members) {
    const before = member.onto === onto ? targetTip : member.onto;
    const pushed = !!plan.choices.push;
    writeMemberResult(candidate, { ...member, target: plan.target, offered: candidate.tip, before, after, pushed });
  }
  const push = await pushTarget(merge, { commit, onto, fetched });
  if (push.kind === 'target-moved') return push;
  if ((await updateTip(context, update, 'fast-forward')).kind === 'moved-meanwhile') return { kind: 'target-moved' };
  for (const { candidate } of members) withdraw(merge, candidate);
  return { kind: 'all-landed' };
}
