import type { GitConfig } from '../config/read-config.ts';
import type { RefStore } from '../refs/stores/ref-store.ts';

const USUAL_DEFAULT_BRANCH = /^(main|master|trunk)$/;

export interface RemoteBranch {
  remote: string;
  branch: string;
  /** The remote-tracking ref, where a fetch keeps its copy of the branch. */
  ref: string;
}

export function remoteBranch(remote: string, branch: string, config?: GitConfig): RemoteBranch {
  return { remote, branch, ref: config?.trackingRef(remote, branch) ?? `refs/remotes/${remote}/${branch}` };
}

export function remoteName({ remote, branch }: RemoteBranch): string {
  return `${remote}/${branch}`;
}

/**
 * A branch's remote copy: the branch of the same name on the remote that it is fetched from. The copy may not exist. An
 * upstream of another name, as after `git switch -c topic origin/main`, is a base and not a copy. The exception is a
 * default branch with two names, such as a `master` that follows `origin/main`.
 */
export function counterpartOf(config: GitConfig, branch: string): RemoteBranch | undefined {
  const upstream = config.upstream(branch);
  if (upstream && USUAL_DEFAULT_BRANCH.test(branch) && USUAL_DEFAULT_BRANCH.test(upstream.branch)) return upstream;
  const remote = upstream?.remote ?? config.remotes()[0];
  return remote ? remoteBranch(remote, branch, config) : undefined;
}

/**
 * Where a push sends a branch. That is always under the branch's own name, so a topic that follows `origin/main` is
 * never pushed to `main`.
 */
export function pushDestinationOf(config: GitConfig, branch: string): RemoteBranch | undefined {
  const remote = pushRemoteOf(config, branch);
  return remote ? remoteBranch(remote, branch, config) : undefined;
}

/**
 * Whether the upstream's remote-tracking ref is missing, which `git status` reports as "gone". False if the fetch
 * refspecs give the upstream no remote-tracking ref.
 */
export async function isUpstreamGone(
  { config, refs }: { config: GitConfig; refs: RefStore },
  branch: string,
): Promise<boolean> {
  const upstream = config.upstream(branch);
  const ref = upstream && config.fetchedAs(upstream.remote, upstream.branch);
  return ref !== undefined && !(await refs.resolve(ref));
}

/** The remote that `git push` sends a branch to. */
export function pushRemoteOf(config: GitConfig, branch: string): string | undefined {
  const keys = [`branch.${branch}.pushRemote`, 'remote.pushDefault', `branch.${branch}.remote`];
  return keys.map((key) => config.get(key)).find((remote) => remote && remote !== '.') ?? config.remotes()[0];
}
