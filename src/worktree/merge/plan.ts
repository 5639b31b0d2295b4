// What a merge will do, and the refusals that come before anything changes.

import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { isAncestor, mergeBase } from '../../git/history/history.ts';
import { trialMerge } from '../../git/history/merged.ts';
import { readStatus, refuseUnmerged } from '../../git/index/status.ts';
import { withScratch } from '../../git/objects/scratch-store.ts';
import { counterpartOf, type RemoteBranch, remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { readRecord } from '../../state/records.ts';
import { isLongLived } from '../branch/long-lived.ts';
import { ownStart } from '../branch/stack.ts';
import { findRemoteBranch, noCommits } from '../create/start-point.ts';
import { refuseOtherAgents, requireBranch, requireSettled } from '../guards.ts';
import { locate, locateExisting, type Place, unknownBranch } from '../locate.ts';
import type { MergeChoices } from './choices.ts';

export interface MergePlan {
  branch: string;
  target: string;
  /** Its recorded base, which changes when that is itself merged. */
  base: string | undefined;
  worktree: Worktree | undefined;
  choices: MergeChoices;
  /** The target on its remote, if it may have one. */
  remote: RemoteBranch | undefined;
}

/** Undefined for the default branch, which has nothing to merge into. `resuming` allows our own paused rebase. */
export async function planMerge(
  context: Context,
  { branch: named, worktree }: Place,
  asked: MergeChoices,
  resuming = false,
): Promise<MergePlan | undefined> {
  const { repo, settings } = context;
  if (worktree && !resuming) requireSettled(worktree);
  const branch = worktree ? requireBranch(worktree) : named;
  if (!(await repo.branchTip(branch))) throw noCommits(branch);
  const isDefault = branch === (await repo.defaultBranch());
  const base = readRecord(repo, branch)?.base;
  const target = await targetOf(context, { branch, recorded: base }, asked.into);
  if (target === branch && isDefault) return undefined;
  if (target === branch || isDefault) {
    const reason = isDefault ? 'is the default branch, which is never rebased' : 'cannot be merged into itself';
    const hint = isDefault ? `Run git merge ${shellQuote(branch)} on ${target}` : 'Name another branch with --into';
    throw new Failure(isDefault ? 'protected' : 'usage', `${strong(branch)} ${reason}`, { hint });
  }
  if (isLongLived(branch) && !readRecord(repo, branch)?.forkPoint && !asked.force) {
    const hint = `Run git merge ${shellQuote(branch)} on ${target}, or add --force`;
    throw new Failure('protected', `${strong(branch)} looks like a shared branch, which a merge would rebase`, {
      hint,
    });
  }
  if (asked.keep && asked.deleteBranch) {
    throw new Failure('usage', '--keep and --delete-branch cannot be combined', { hint: 'Leave one out' });
  }
  const remote = counterpartOf(repo.config, target);
  if (asked.push && !remote) throw noRemote();
  if (worktree && !asked.force) refuseOtherAgents(context, worktree);
  const choices = {
    ...asked,
    into: asked.into && target,
    squash: asked.squash ?? settings.get('squash'),
    deleteBranch: asked.deleteBranch ?? (!asked.keep && settings.get('deleteBranch')),
  };
  return { branch, target, base, worktree, choices, remote };
}

/** Changes nothing, and throws what the merge would meet: a refusal, or a conflict, uncommitted work included. */
export async function checkMerge(context: Context, options: MergeChoices & { branch?: string }): Promise<void> {
  const { repo } = context;
  const plan = await planMerge(context, await locateExisting(context, options.branch), options);
  if (!plan) return;
  const { branch, target, worktree } = plan;
  const targetWorktree = await repo.worktreeOf(target);
  if (targetWorktree) requireSettled(targetWorktree);
  if (worktree) refuseUnmerged(await readStatus(repo.at(worktree), { untracked: 'no' }));
  const { tip, onto } = await positionsOf(repo, plan);
  const start = await ownStart(repo, branch, tip, onto);
  // A merge of the whole histories says nothing about a rebase that leaves some commits out.
  if (start.commit !== start.meeting) return;
  const trial = await withScratch(repo, async (scratch) =>
    trialMerge(scratch.git, onto, worktree ? await scratch.snapshot(worktree, tip) : tip),
  );
  if (trial.kind === 'clean') return;
  const hint = `To resolve it, run git worktree-merge --keep ${shellQuote(branch)} in ${shellQuote(repo.root)}`;
  const message = `${strong(branch)} conflicts with ${target} in ${strong(listed(trial.files))}`;
  throw new Failure('conflict', message, { hint, files: trial.files });
}

export interface Positions {
  tip: Sha;
  /** The local target's tip. */
  local: Sha;
  /** What the branch's own commits go on top of. */
  onto: Sha;
}

/**
 * Where the local target lags its remote, the remote's commits that the branch holds are not the branch's own: they
 * land as they are. `fetched` is the remote's tip, for a merge that must go on top of all of it.
 */
export async function positionsOf(
  repo: Repository,
  { branch, target, remote }: MergePlan,
  fetched?: Sha,
): Promise<Positions> {
  const [tip, local, known] = await Promise.all([
    repo.branchTip(branch),
    repo.branchTip(target),
    remote && repo.refs.resolve(remote.ref),
  ]);
  if (!tip || !local) {
    throw new Failure('unknown_branch', `${strong(tip ? target : branch)} has just been deleted`, {
      hint: 'See git worktree-log',
    });
  }
  const theirs = fetched ?? (known && known !== local ? await mergeBase(repo.git, tip, known) : undefined);
  if (!remote || !theirs || (await isAncestor(repo.git, theirs, local))) return { tip, local, onto: local };
  if (await isAncestor(repo.git, local, theirs)) return { tip, local, onto: theirs };
  const hint = `Run git pull --rebase on ${target}, then the same command again`;
  throw new Failure('diverged', `${strong(target)} and ${remoteName(remote)} have diverged, so nothing has landed`, {
    hint,
  });
}

export function noRemote(): Failure {
  return new Failure('no_remote', 'There is no remote to push to', {
    hint: 'Add one with git remote add origin <url>',
  });
}

async function targetOf(
  context: Context,
  { branch, recorded }: { branch: string; recorded?: string },
  into: string | undefined,
): Promise<string> {
  const { repo } = context;
  const asked = into === undefined ? undefined : await locate(context, into);
  const wanted = asked ? (asked.worktree ? requireBranch(asked.worktree) : asked.branch) : recorded;
  const fallback = await repo.defaultBranch();
  const target = wanted ?? fallback;
  if (await repo.branchTip(target)) return target;
  const remote = await findRemoteBranch(repo, target);
  if (remote) {
    const make = `git branch --track ${shellQuote(remote.branch)} ${shellQuote(remoteName(remote))}`;
    const hint = (await repo.branchTip(remote.branch))
      ? `Use --into ${shellQuote(remote.branch)} --push`
      : `Run ${make}, or name another with --into`;
    throw new Failure('unknown_branch', `The target ${strong(target)} is not a local branch`, { hint });
  }
  if (asked || !(await repo.branchTip(fallback))) throw await unknownBranch(context, target);
  context.report.info(`Its base ${strong(target)} has gone, so ${branch} merges into ${fallback}`);
  return fallback;
}
