// Step 2: turn the branch's work into the commits that will land, before the merge joins the queue.

import { commitAll } from '../../commit-llm/commit.ts';
import { pushDestinationOf } from '../../git/remotes/remotes.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { ownCommitsStart } from '../branch/own-commits.ts';
import { requireSameBranch } from '../guards.ts';
import type { RebaseConflict } from '../rebase/paused-rebase.ts';
import { resumeRebase } from '../rebase/resume-and-abandon.ts';
import { fetchBranches } from '../remote/fetch.ts';
import { takeInTeammates } from '../remote/take-in-commits.ts';
import { refreshSubmodules } from '../submodules.ts';
import { guardContents, guardForeignCommits } from './own-work.ts';
import type { MergePlan } from './plan.ts';
import { readTips } from './read-tips.ts';
import { type LockedMerge, type Merge, withOwnBranch } from './running-merge.ts';
import { commitForSquash, squash } from './special-cases/squash.ts';

/** `no-worktree`: the branch has no worktree, and the target already has all its commits. */
export type Committed = { kind: 'committed'; tip: Sha } | { kind: 'no-worktree' };

/** Finishes a paused rebase (`--continue`), commits what is left, and squashes if asked. */
export async function commitWork(merge: Merge): Promise<Committed | RebaseConflict> {
  const { worktree } = merge;
  return worktree ? withOwnBranch(merge, (locked) => commitIn(locked, worktree)) : { kind: 'no-worktree' };
}

async function commitIn(merge: LockedMerge, stale: Worktree): Promise<Committed | RebaseConflict> {
  const { context, operation, plan } = merge;
  const { branch, paused, choices } = plan;
  const resumed = paused && (await resumeRebase(context, operation, stale, paused));
  if (resumed?.kind === 'conflict') return resumed;
  const worktree = await requireSameBranch(context.repo, stale);
  if (!paused && !choices.force) await catchUpWithRemote(merge, worktree);
  await refreshSubmodules(context, worktree);

  // The target's tip is read once: a squash onto a target that has moved on would undo what landed there meanwhile.
  const { tip: earlierTip, onto } = await readTips(context.repo, plan);
  const start = (await ownCommitsStart(context.repo, branch, earlierTip, onto)).commit;
  await guardForeignCommits(merge, start, earlierTip);

  const squashes = choices.squash && start !== earlierTip;
  const message = typedMessage(plan);
  const tip = squashes
    ? await commitForSquash(merge, worktree, earlierTip)
    : await commitRemainder(merge, worktree, earlierTip, message);
  await guardContents(merge, worktree, start, tip);
  return { kind: 'committed', tip: squashes ? await squash(merge, worktree, start, tip, message) : tip };
}

/** `-m`, if it is meant for the squash or for the commit of the uncommitted work. */
function typedMessage({ choices, paused }: MergePlan): string | undefined {
  const isForMergeCommit = choices.noFastForward;
  const wasUsedBeforeConflict = paused && !choices.squash;
  return isForMergeCommit || wasUsedBeforeConflict ? undefined : choices.message;
}

/** Takes in the commits that a teammate has pushed to the branch. Only `--push` fetches them first. */
async function catchUpWithRemote({ context, operation, plan }: LockedMerge, { head }: Worktree): Promise<void> {
  const copy = pushDestinationOf(context.repo.config, plan.branch);
  if (!copy || !head) return;
  if (plan.choices.push && (await context.repo.refs.resolve(copy.ref))) await fetchBranches(context, [copy]);
  await takeInTeammates(context, operation, copy, { tip: head });
}

/** Commits the uncommitted work on top of `tip`, and returns the new tip. */
async function commitRemainder(
  { context, operation, hooks }: LockedMerge,
  worktree: Worktree,
  tip: Sha,
  message: string | undefined,
): Promise<Sha> {
  const made = await commitAll(context, worktree, { operation, hooks, message });
  if (message && !made) {
    const hint = 'With --squash, it is the message of the whole branch';
    context.report.warn('Nothing was left to commit, so -m was not used', hint);
  }
  return made?.commit ?? tip;
}
