// Undoes the steps that moved a branch. No later commit is discarded, and no pushed commit is taken back.

import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import { isAncestor } from '../../git/history/ancestry.ts';
import { holdsAnyOf } from '../../git/history/found-nowhere-else.ts';
import { restoreUncommitted } from '../../git/index/identical-files.ts';
import { treeOf } from '../../git/objects/trees.ts';
import { branchConfig, removeBranchConfig, setBranchConfig } from '../../git/refs/branch-config.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';
import { resetIndex, treeOfIndex } from '../../git/worktrees/update-files.ts';
import type { Operation } from '../../state/journal.ts';
import { childrenOf, updateRecord } from '../../state/records.ts';
import type { BranchStep, CommitStep } from '../../state/steps.ts';
import type { LockedContext } from '../branch/lock.ts';
import { requireFreeName } from '../branch/name-clash.ts';
import { recoverTipUpdate, requireUpdatable, type TipUpdate, updateTip } from '../branch/update-tip.ts';
import { requireSettled } from '../guards.ts';
import { tipsOnRemotes } from '../remote/remote-tips.ts';
import { QUIET, restored, type StepOutcome } from './outcome.ts';

const REASON = 'worktree-llm: undo';

/** The commit's changes become uncommitted again, staged as they were. */
export async function undoCommit({ repo }: LockedContext, step: CommitStep): Promise<StepOutcome> {
  const { branch, before, after, path } = step;
  const worktree = branch ? await repo.worktreeOf(branch) : await repo.worktreeAt((each) => each === path);
  const tip = branch ? await repo.branchTip(branch) : worktree?.head;
  const name = branch ?? path;
  if (tip === before) {
    // An earlier undo that was killed may have moved the branch, but not yet restored the index.
    if (worktree && !worktree.missing && !worktree.paused) await restoreStaging(repo.at(worktree), step);
    return QUIET;
  }
  if (!after || tip !== after) throw movedSince(name, before, after);
  await refusePushed(repo, name, ['--remotes'], after, [before]);
  if (!worktree) {
    const hint = `Run git worktree-switch ${shellQuote(name)}, then undo this operation by its id`;
    const message = `The commit on ${strong(name)} stays, as no worktree is there to hold its changes`;
    throw new Failure('no_worktree', message, { hint });
  }
  requireSettled(worktree);
  const git = repo.at(worktree);
  await updateRefs(git, [{ ref: branch ? `refs/heads/${branch}` : 'HEAD', to: before, expect: after }], REASON);
  await restoreStaging(git, step);
  return restored(`Took back the commit ${shortSha(after)} on ${strong(name)}; its changes are uncommitted again`);
}

async function restoreStaging(git: Git, { index, after }: CommitStep): Promise<void> {
  if (!index || !after) return;
  const [staged, committed] = await Promise.all([treeOfIndex(git), treeOf(git, after)]);
  // The index is restored only if nothing has been staged since the commit, as such changes exist in the index alone.
  if (staged === committed) await resetIndex(git, index);
}

export async function undoBranchMove(
  context: LockedContext,
  { entry }: Operation,
  step: BranchStep,
): Promise<StepOutcome> {
  const { repo } = context;
  const { branch, before, after, onto, landing } = step;
  await recoverTipUpdate(context, branch);
  const tip = (await repo.branchTip(branch)) ?? null;
  if (tip === before) return QUIET;
  if (tip !== after) throw movedSince(branch, before, after, landing && onto);
  if (before && tip) return moveBack(context, step, { branch, from: tip, to: before }, entry.branches[0] ?? '');
  return before ? recreateBranch(context, step, before) : deleteNewBranch(context, branch, tip);
}

async function recreateBranch({ repo }: LockedContext, step: BranchStep, tip: Sha): Promise<StepOutcome> {
  const { branch, config = [] } = step;
  await requireFreeName(repo, branch);
  await updateRefs(repo.git, [{ ref: `refs/heads/${branch}`, to: tip, expect: null }], REASON);
  await setBranchConfig(repo.git, branch, config);
  return restored(`Restored the branch ${strong(branch)}`);
}

async function deleteNewBranch({ repo }: LockedContext, branch: string, tip: Sha | null): Promise<StepOutcome> {
  const holder = await repo.holderOf(branch);
  if (holder) {
    throw new Failure('cannot_undo', `The branch ${strong(branch)} stays, as it is checked out at ${holder.path}`, {
      hint: 'Switch that worktree to another branch, then undo again',
    });
  }
  await updateRefs(repo.git, [{ ref: `refs/heads/${branch}`, to: undefined, expect: tip }], REASON);
  if (branchConfig(repo.config, branch).length > 0) await removeBranchConfig(repo.git, branch);
  return restored(`Deleted the branch ${strong(branch)}`);
}

/** If the step moved a merge's target, `merged` is the branch that landed. */
async function moveBack(
  context: LockedContext,
  step: BranchStep,
  move: TipUpdate,
  merged: string,
): Promise<StepOutcome> {
  const { repo } = context;
  const { branch, onto, landing, uncommitted } = step;
  const { from, to } = move;
  // For a merge's target, only the target's own remote copies count, so that a merge can be undone after its branch was
  // pushed for review.
  await refusePushed(repo, branch, landing ? await tipsOnRemotes(repo, branch) : ['--remotes'], from, [to, onto]);
  if (landing) await requireStillHeld(repo, merged, landing, branch);
  await requireUpdatable(context, move, `Moving ${branch} back`);
  const outcome = await updateTip(context, move, 'reset');
  if (outcome.kind === 'moved-meanwhile') throw movedSince(branch, to, from, landing && onto);

  const checkout = uncommitted && (await repo.worktreeOf(branch));
  if (checkout) await restoreUncommitted(repo.at(checkout), uncommitted.paths, from, uncommitted.index);
  // Marks the undone commits as superseded in each branch that began on them, so that its merge leaves them out.
  for (const child of landing ? childrenOf(repo, branch) : []) {
    if (child.forkPoint === from && child.branch !== merged)
      await updateRecord(repo, child.branch, { superseded: from });
  }
  return restored(`Moved ${strong(branch)} back from ${shortSha(from)} to ${shortSha(to)}`);
}

/** `landedOn` is given for a merge's target: the commit that the landed commits come after. */
function movedSince(name: string, before?: Sha | null, after?: Sha | null, landedOn?: Sha): Failure {
  const earlier = before
    ? `To check out what it held before, run git worktree-create ${shellQuote(`${name}-before`)} --base ${shortSha(before)}`
    : `To remove it yourself, run git worktree-remove --delete-branch ${shellQuote(name)}`;
  const hint = landedOn && after ? revertHint(name, landedOn, after) : earlier;
  return new Failure('cannot_undo', `${strong(name)} stays where it is, as it has changed since`, { hint });
}

/** Refuses if `holders`, which are revisions for `git rev-list`, have any commit of `tip` that comes after `bases`. */
async function refusePushed(
  repo: Repository,
  name: string,
  holders: string[],
  tip: Sha,
  bases: (Sha | undefined)[],
): Promise<void> {
  const known = bases.flatMap((sha) => sha ?? []);
  if (holders.length === 0 || !(await holdsAnyOf(repo.git, holders, tip, known))) return;
  const hint = revertHint(name, known.at(-1), tip);
  throw new Failure('cannot_undo', `${strong(name)} stays where it is, as its commits have been pushed`, { hint });
}

/** The target goes back only while the merged branch still has the landed commits, which would otherwise be lost. */
async function requireStillHeld(repo: Repository, branch: string, landed: Sha, target: string): Promise<void> {
  const tip = await repo.branchTip(branch);
  if (tip && (await isAncestor(repo.git, landed, tip))) return;
  const hint = `Bring the branch back with git branch --force ${shellQuote(branch)} ${shortSha(landed)}, then undo again`;
  const message = `${strong(target)} stays where it is, as ${branch} no longer has the merged commits`;
  throw new Failure('cannot_undo', message, { hint });
}

function revertHint(name: string, from: Sha | undefined, to: Sha): string {
  return `To take the change back with new commits, go to ${name} and run git revert ${from ? `--no-merges ${shortSha(from)}..` : ''}${shortSha(to)}`;
}
