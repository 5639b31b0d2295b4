import { tolerate } from '../core/failure.ts';
import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';

/** The default branch, which everything else is measured against. */
export interface Trunk {
  /** Empty if the repository gives no sign of one. */
  branch: string;
  /** The local branch's, or the remote's if there is no local one. Undefined before the first commit. */
  tip: Sha | undefined;
  /** Where the remote's copy is, if somewhere else: work may have been merged there alone. */
  upstreamTip: Sha | undefined;
}

export async function readTrunk(repo: Repository): Promise<Trunk> {
  const branch = await repo.defaultBranch().catch((error) => void tolerate(error));
  if (!branch) return { branch: '', tip: undefined, upstreamTip: undefined };
  const upstream = repo.config.upstream(branch)?.ref ?? `refs/remotes/${repo.config.remotes()[0]}/${branch}`;
  const [local, remote] = await Promise.all([repo.branchTip(branch), repo.refs.resolve(upstream)]);
  const tip = local ?? remote;
  return { branch, tip, upstreamTip: remote === tip ? undefined : remote };
}
