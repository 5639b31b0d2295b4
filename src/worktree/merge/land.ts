// Step 6: move the target, on its remote first if asked, provided that it is still where it was.
import { plural, strong } from '../../core/text.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import type { Sha } from '../../git/run.ts';
import { treeOfIndex } from '../../git/worktrees/update-files.ts';
import { newRecord } from '../../state/records.ts';
import type { BranchStep } from '../../state/steps.ts';
import { changeRecord } from '../branch/change-record.ts';
import { handOverChildren } from '../branch/stack.ts';
import { checkLanding, type TipUpdate, updateTip } from '../branch/update-tip.ts';
import { commitLike } from './commit.ts';
import type { MergePlan } from './plan.ts';
import type { Positions } from './positions.ts';
import type { Rebased } from './rebase.ts';
import { pushTarget } from './special-cases/push.ts';
import type { LockedMerge, Merge } from './start.ts';

export interface Landed {
  kind: 'landed';
  /** The branch's tip. */
  tip: Sha;
  commits: number;
  /** The target's tip before and after the landing. */
  before: Sha;
  after: Sha;
  pushed: boolean;
}

export type TargetMoved = { kind: 'target-moved' };

interface Landing {
  positions: Positions;
  /** The target's tip on the remote, under `--push`. */
  fetched: Sha | undefined;
  rebased: Rebased;
  commit: Sha;
}

/** The message of the merge commit, if one was asked for. */
export function mergeCommitMessage({ branch, target, choices }: MergePlan): string | undefined {
  return choices.noFastForward ? (choices.message ?? `Merge branch '${branch}' into ${target}`) : undefined;
}

/** The commit that the target will move to. */
export async function commitToLand({ context, plan, worktree }: Merge, rebased: Rebased, onto: Sha): Promise<Sha> {
  const { tip, commits } = rebased;
  const message = mergeCommitMessage(plan);
  if (commits === 0 || !worktree) return onto;
  return message === undefined ? tip : commitLike(context.repo, worktree, tip, [onto, tip], message);
}

export async function land(merge: LockedMerge, landing: Landing): Promise<Landed | TargetMoved> {
  const { context, plan } = merge;
  const { positions, fetched, rebased, commit } = landing;
  const { local, onto } = positions;
  if ((await context.repo.branchTip(plan.target)) !== local) return { kind: 'target-moved' };
  const wanted = { branch: plan.target, from: local, to: commit };
  const move = await checkLanding(context, wanted, `Merging ${plan.branch}`);
  const push = await pushTarget(merge, { commit, onto, fetched });
  if (push.kind === 'target-moved') return push;
  if (commit !== local && !(await moveTarget(merge, move, { onto, landing: rebased.tip })))
    return { kind: 'target-moved' };
  const { tip, commits } = rebased;
  return { kind: 'landed', tip, commits, before: local, after: commit, pushed: push.kind === 'pushed' };
}

/** False, with nothing changed, if someone else has moved the target. */
async function moveTarget(
  { context, operation }: LockedMerge,
  move: TipUpdate,
  details: Pick<BranchStep, 'onto' | 'landing'>,
): Promise<boolean> {
  const { repo } = context;
  const { branch, from, to, identical } = move;
  const worktree = identical && (await repo.worktreeOf(branch));
  const uncommitted = worktree && { paths: identical, index: await treeOfIndex(repo.at(worktree)) };
  const step = operation.record<BranchStep>({
    kind: 'branch',
    branch,
    before: from,
    after: to,
    ...details,
    uncommitted,
  });
  let moved = false;
  try {
    moved = (await updateTip(context, move, 'forward')).kind === 'updated';
  } finally {
    if (!moved) operation.forget(step);
  }
  return moved;
}

/** Notes that the branch has landed, and hands its children over to the target. */
export async function recordLanding({ context, operation, plan }: Merge, landed: Landed): Promise<void> {
  const { repo, report } = context;
  const { branch, target } = plan;
  const { tip, commits, after } = landed;
  if (commits === 0) report.info(`${strong(branch)} has nothing to add to ${target}`);
  else
    report.done(`Merged ${plural(commits, 'commit')} of ${strong(branch)} into ${strong(target)} (${shortSha(after)})`);
  await changeRecord(repo, operation, branch, (record = newRecord(branch)) => ({ ...record, landed: tip }));
  await handOverChildren(context, operation, branch, { tip, base: target, merged: true });
}
