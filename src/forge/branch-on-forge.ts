// How a local branch is known on the forge.
import type { GitConfig } from '../git/config/read-config.ts';
import { pushRemoteOf } from '../git/remotes/remotes.ts';
import { remoteAddresses } from '../git/remotes/urls.ts';
import type { Forge } from './find-forge.ts';
import type { HeadBranch } from './services/service.ts';

export function headBranchOf(config: GitConfig, forge: Forge, branch: string): HeadBranch {
  const remote = pushRemoteOf(config, branch) ?? forge.remote;
  const path = remote === forge.remote ? undefined : remoteAddresses(config, remote, 'push')[0]?.path;
  return { path: path ?? forge.path, branch, number: trackedPullRequest(config, forge, branch) };
}

/** The number of the pull request whose ref is the branch's upstream. Undefined for any other upstream. */
export function trackedPullRequest(config: GitConfig, forge: Forge, branch: string): number | undefined {
  const [, prefix, number] = /^(.*\/)(\d+)\/head$/.exec(config.get(`branch.${branch}.merge`) ?? '') ?? [];
  const isTracked = prefix === forge.service.refPrefix && config.get(`branch.${branch}.remote`) === forge.remote;
  return isTracked ? Number(number) : undefined;
}
