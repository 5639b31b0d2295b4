import type { ProcessResult } from '../../platform/process.ts';
import type { GitConfig } from '../config/config.ts';
import type { Git, Sha } from '../run.ts';

export interface RemoteBranch {
  remote: string;
  branch: string;
  /** Where a fetch keeps its copy. */
  ref: string;
}

export function remoteBranch(remote: string, branch: string): RemoteBranch {
  return { remote, branch, ref: `refs/remotes/${remote}/${branch}` };
}

export function remoteName({ remote, branch }: RemoteBranch): string {
  return `${remote}/${branch}`;
}

/** The same branch on a remote, which may not have it. One that follows another name, such as its base, has no copy there. */
export function counterpartOf(config: GitConfig, branch: string): RemoteBranch | undefined {
  const upstream = config.upstream(branch);
  const remote = upstream?.remote ?? config.remotes()[0];
  return remote ? remoteBranch(remote, branch) : undefined;
}

/** Leaves FETCH_HEAD, which other commands share, alone. A bare clone has no refspec, so it is given the usual one. */
export async function fetchRemote(git: Git, config: GitConfig, remote: string): Promise<void> {
  const refspecs = config.get(`remote.${remote}.fetch`) ? [] : [`+refs/heads/*:refs/remotes/${remote}/*`];
  await git.run(['fetch', '--quiet', '--no-write-fetch-head', '--no-recurse-submodules', '--', remote, ...refspecs]);
}

export async function remoteHas(git: Git, { remote, branch }: RemoteBranch): Promise<boolean> {
  return (
    (await git.run(['ls-remote', '--exit-code', '--', remote, `refs/heads/${branch}`], { allow: [2] })).status === 0
  );
}

/** Never forced. The caller judges the result. */
export function pushCommit(git: Git, commit: Sha, { remote, branch }: RemoteBranch): Promise<ProcessResult> {
  return git.run(['push', '--quiet', '--', remote, `${commit}:refs/heads/${branch}`], { allow: 'any' });
}
