// The tips of the branch and its target, and the commit to rebase onto.

import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { isAncestor, mergeBase } from '../../git/history/ancestry.ts';
import { remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { gitOn } from '../branch/command-hint.ts';
import { fetchBranches } from '../remote/fetch.ts';
import { deletedOnRemote, isDeletedOnRemote } from '../remote/merged-and-deleted.ts';
import type { MergePlan } from './plan.ts';

export interface Tips {
  /** The branch's tip. */
  tip: Sha;
  /** The local target's tip. */
  targetTip: Sha;
  /** The commit that the branch's own commits go on top of. */
  onto: Sha;
  /** Under `--push`, the target's tip on the remote, if the remote has the target. */
  fetched: Sha | undefined;
}

export async function readTips(repo: Repository, { branch, target, remote }: MergePlan, fetched?: Sha): Promise<Tips> {
  const [tip, targetTip, remoteTip] = await Promise.all([
    repo.branchTip(branch),
    repo.branchTip(target),
    remote && repo.refs.resolve(remote.ref),
  ]);
  if (!tip || !targetTip) {
    throw new Failure('unknown_branch', `${strong(tip ? target : branch)} has just been deleted`, {
      hint: 'To see what happened to it, run git worktree-log',
    });
  }
  // The newest commit of the remote's target that the merge must include: the tip that was just fetched or, without a
  // fetch, the newest such commit that the branch already has.
  const upstream =
    fetched ?? (remoteTip && remoteTip !== targetTip ? await mergeBase(repo.git, tip, remoteTip) : undefined);
  if (!remote || !upstream || (await isAncestor(repo.git, upstream, targetTip)))
    return { tip, targetTip, onto: targetTip, fetched };
  // The local target lags its remote. The commits that it lacks are not the branch's own, so they land unchanged.
  if (await isAncestor(repo.git, targetTip, upstream)) return { tip, targetTip, onto: upstream, fetched };
  const hint = `To join them before you merge again, run ${await gitOn(repo, target)} pull --rebase`;
  const message = `${strong(target)} and ${remoteName(remote)} have diverged, so nothing has landed`;
  throw new Failure('diverged', message, { hint });
}

/** As `readTips`, but under `--push` the target is fetched first. */
export async function readFreshTips(context: Context, plan: MergePlan): Promise<Tips> {
  return readTips(context.repo, plan, await fetchTarget(context, plan));
}

/** The target's tip on its remote. Undefined without `--push`, or if the remote has no such branch yet. */
export async function fetchTarget(context: Context, { choices, remote, target }: MergePlan): Promise<Sha | undefined> {
  if (!choices.push || !remote) return undefined;
  await fetchBranches(context, [remote]);
  if (await isDeletedOnRemote(context.repo, target, { isFetched: true })) throw deletedOnRemote(target);
  return context.repo.refs.resolve(remote.ref);
}
