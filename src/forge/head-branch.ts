import type { GitConfig } from '../git/config/config.ts';
import { pushRemoteOf, remoteAddresses } from '../git/remotes/urls.ts';
import type { Forge } from './find-forge.ts';
import { github } from './services/github.ts';
import { gitlab } from './services/gitlab.ts';
import type { Head, PlatformClient } from './services/service.ts';

export function clientFor({ platform }: Forge): PlatformClient {
  return platform === 'github' ? github : gitlab;
}

/** The pull request whose ref a local branch follows, if it does. */
export function followedNumber(config: GitConfig, forge: Forge, branch: string): number | undefined {
  const digits = /^refs\/(?:pull|merge-requests)\/(\d+)\/head$/.exec(config.get(`branch.${branch}.merge`) ?? '')?.[1];
  return digits && config.get(`branch.${branch}.remote`) === forge.remote ? Number(digits) : undefined;
}

export function headOf(config: GitConfig, forge: Forge, branch: string): Head {
  const remote = pushRemoteOf(config, branch) ?? forge.remote;
  const path = remote === forge.remote ? undefined : remoteAddresses(config, remote, 'push')[0]?.path;
  return { path: path ?? forge.path, branch, number: followedNumber(config, forge, branch) };
}
