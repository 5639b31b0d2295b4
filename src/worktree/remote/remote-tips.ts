// Where a branch stands on the remotes, as of the last fetch.
import { counterpartOf } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';

/** A branch's local tip, then the tip of its counterpart on the remote. A missing or equal tip is left out. */
export async function localAndRemoteTips(repo: Repository, branch: string): Promise<Sha[]> {
  const copy = counterpartOf(repo.config, branch);
  const tips = await Promise.all([repo.branchTip(branch), copy && repo.refs.resolve(copy.ref)]);
  return [...new Set(tips)].filter((tip) => tip !== undefined);
}

/** The tip of the branch of this name on each remote that has such a branch. */
export async function tipsOnRemotes({ config, refs }: Repository, branch: string): Promise<Sha[]> {
  const tips = await Promise.all(config.remotes().map((remote) => refs.resolve(config.trackingRef(remote, branch))));
  return tips.filter((tip) => tip !== undefined);
}
