// Rebases the candidates' commits onto the target, one candidate after another, on a detached HEAD. No branch moves.

import { tolerate } from '../../../core/failure.ts';
import { writeCommit } from '../../../git/commits/make-commit.ts';
import { changedPaths, pathsEverAdded } from '../../../git/diff/changed-paths.ts';
import { commitsBetween, countCommits } from '../../../git/history/ranges.ts';
import type { Sha } from '../../../git/run.ts';
import { ownCommitsStart } from '../../branch/own-commits.ts';
import { requireUpdatable } from '../../branch/update-tip.ts';
import { refuseDroppedCommits } from '../../remote/dropped-commits.ts';
import { guardRebased } from '../own-work.ts';
import { readTips, type Tips } from '../read-tips.ts';
import type { LockedMerge } from '../running-merge.ts';
import type { BorrowedWorktree } from './borrowed-worktree.ts';
import { type QueuedCandidate, withdraw } from './candidates.ts';

/** A candidate whose commits are in the batch. */
export interface BatchMember {
  candidate: QueuedCandidate;
  /** The commit that the member's commits come after. */
  onto: Sha;
  /** The last of the member's rebased commits. */
  rebased: Sha;
  commits: number;
  /** The commit that lands for this member: `rebased`, or the merge commit above it. */
  commit: Sha;
}

/** `left-out`: the candidate conflicts, adds nothing, or needs more than a plain rebase. */
type Addition = { kind: 'added'; member: BatchMember } | { kind: 'left-out' };

const LEFT_OUT: Addition = { kind: 'left-out' };

/**
 * A candidate that cannot be added is withdrawn, and finds out why in its own turn. There are no members if the first
 * candidate, which is this merge, cannot be added.
 */
export async function combineCommits(
  merge: LockedMerge,
  borrowed: BorrowedWorktree,
  tips: Tips,
  candidates: readonly QueuedCandidate[],
): Promise<BatchMember[]> {
  const members: BatchMember[] = [];
  for (const candidate of candidates) {
    const below = members.at(-1)?.commit ?? tips.onto;
    const addition = await addCommits(merge, borrowed, tips, candidate, below).catch((error) => {
      tolerate(error);
      return LEFT_OUT;
    });
    if (addition.kind === 'added') members.push(addition.member);
    else withdraw(merge, candidate);
    if (members.length === 0) break;
  }
  return members;
}

async function addCommits(
  { context, plan }: LockedMerge,
  borrowed: BorrowedWorktree,
  tips: Tips,
  candidate: QueuedCandidate,
  below: Sha,
): Promise<Addition> {
  const { repo } = context;
  const { git } = repo;
  const { branch, mergeCommitMessage: message } = candidate;
  const { tip, onto } = await readTips(repo, { ...plan, branch }, tips.fetched);
  if (tip !== candidate.tip || onto !== tips.onto) return LEFT_OUT;
  const start = (await ownCommitsStart(repo, branch, tip, onto)).commit;
  const [picks, { merges }, added, changed] = await Promise.all([
    commitsBetween(git, start, tip),
    countCommits(git, start, tip),
    pathsEverAdded(git, start, tip),
    changedPaths(git, start, tip),
  ]);
  if (merges > 0) return LEFT_OUT;
  if (plan.choices.push) await refuseDroppedCommits(repo, { branch, target: plan.target }, { start, tip });

  const outcome = await borrowed.replay(below, picks, [...added, ...changed]);
  if (outcome.kind === 'conflict' || outcome.tip === below) return LEFT_OUT;
  const rebased = outcome.tip;
  const [{ commits }] = await Promise.all([
    countCommits(git, below, rebased),
    guardRebased(git, branch, { start, tip }, { start: below, tip: rebased }),
    requireUpdatable(context, { branch: plan.target, from: tips.targetTip, to: rebased }, `Merging ${branch}`),
  ]);
  const commit =
    message === undefined
      ? rebased
      : await writeCommit(repo, borrowed.worktree, { like: rebased, parents: [below, rebased], message });
  return { kind: 'added', member: { candidate, onto: below, rebased, commits, commit } };
}
