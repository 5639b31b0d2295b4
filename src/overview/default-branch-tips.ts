import { tolerate } from '../core/failure.ts';
import { counterpartOf } from '../git/remotes/remotes.ts';
import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';

/** The default branch, which everything else is measured against. */
export interface DefaultBranchTips {
  /** The name is empty if no default branch can be found. */
  branch: string;
  /** The local branch's tip, or the remote's if there is no local branch. Undefined before the first commit. */
  tip: Sha | undefined;
  /** The tip of the remote's copy, if it differs from `tip`: work may have been merged on the remote alone. */
  upstreamTip: Sha | undefined;
}

export async function readDefaultBranchTips(repo: Repository): Promise<DefaultBranchTips> {
  const branch = await repo.defaultBranch().catch((error) => void tolerate(error));
  if (!branch) return { branch: '', tip: undefined, upstreamTip: undefined };
  const copy = counterpartOf(repo.config, branch);
  const [local, remote] = await Promise.all([repo.branchTip(branch), copy && repo.refs.resolve(copy.ref)]);
  const tip = local ?? remote;
  return { branch, tip, upstreamTip: remote === tip ? undefined : remote };
}
