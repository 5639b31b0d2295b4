import type { ProcessResult } from '../../platform/process.ts';
import type { GitConfig } from '../config/config.ts';
import type { Git, Sha } from '../run.ts';

export interface RemoteBranch {
  remote: string;
  branch: string;
  /** Where a fetch keeps its copy. */
  ref: string;
}

export function remoteBranch(remote: string, branch: string, config?: GitConfig): RemoteBranch {
  return { remote, branch, ref: config?.trackingRef(remote, branch) ?? `refs/remotes/${remote}/${branch}` };
}

export function remoteName({ remote, branch }: RemoteBranch): string {
  return `${remote}/${branch}`;
}

/**
 * The branch of the same name on the remote that it is fetched from, which may not have it. An upstream of another name
 * is its base, as after `git switch -c topic origin/main`, and never its copy.
 */
export function counterpartOf(config: GitConfig, branch: string): RemoteBranch | undefined {
  const upstream = config.upstream(branch);
  const remote = upstream?.remote ?? config.remotes()[0];
  return remote ? remoteBranch(remote, branch, config) : undefined;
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

/**
 * Pushes a commit or a full ref as the user's own `git push` would. Run it in the worktree that has those files, since
 * the pre-push hook and the check of submodules look there. Only `replacing` forces it, and only over that commit.
 * The caller judges the result.
 */
export function pushCommit(
  git: Git,
  source: string,
  { remote, branch }: RemoteBranch,
  replacing?: Sha,
): Promise<ProcessResult> {
  const ref = `refs/heads/${branch}`;
  const lease = replacing ? [`--force-with-lease=${ref}:${replacing}`] : [];
  return git.run(['push', '--quiet', ...lease, '--', remote, `${source}:${ref}`], { allow: 'any', userConfig: true });
}
