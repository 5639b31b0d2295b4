import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { isAncestor, mergeBase } from '../../git/history/ancestry.ts';
import { remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { gitOn } from '../branch/command-hint.ts';
import type { MergePlan } from './plan.ts';

export interface Positions {
  /** The branch's tip. */
  tip: Sha;
  /** The local target's tip. */
  local: Sha;
  /** The commit that the branch's own commits go on top of. */
  onto: Sha;
}

/**
 * The commits that a merge works with. If the local target lags its remote, the remote's commits that the branch holds
 * are not the branch's own, and land as they are. `fetched` is the remote's tip under `--push`, when the branch must go
 * on top of that tip.
 */
export async function positionsOf(
  repo: Repository,
  { branch, target, remote }: Pick<MergePlan, 'branch' | 'target' | 'remote'>,
  fetched?: Sha,
): Promise<Positions> {
  const [tip, local, known] = await Promise.all([
    repo.branchTip(branch),
    repo.branchTip(target),
    remote && repo.refs.resolve(remote.ref),
  ]);
  if (!tip || !local) {
    throw new Failure('unknown_branch', `${strong(tip ? target : branch)} has just been deleted`, {
      hint: 'To see what happened to it, run git worktree-log',
    });
  }
  const theirs = fetched ?? (known && known !== local ? await mergeBase(repo.git, tip, known) : undefined);
  if (!remote || !theirs || (await isAncestor(repo.git, theirs, local))) return { tip, local, onto: local };
  if (await isAncestor(repo.git, local, theirs)) return { tip, local, onto: theirs };
  const hint = `To join them before you merge again, run ${await gitOn(repo, target)} pull --rebase`;
  throw new Failure('diverged', `${strong(target)} and ${remoteName(remote)} have diverged, so nothing has landed`, {
    hint,
  });
}
