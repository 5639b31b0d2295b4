import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import { fetchRefs, fetchRemote, remoteTips } from '../../git/remotes/fetch.ts';
import type { RemoteBranch } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import { withLock } from '../../state/lock.ts';
import { statePath } from '../../state/store.ts';

/** Fetches that run together fail on each other's ref updates, so they take turns. */
function whileFetching<T>({ repo, host, report }: Context, remote: string, work: () => Promise<T>): Promise<T> {
  return report.during(`Fetching ${strong(remote)}`, () => withLock(host, statePath(repo, 'locks', 'fetch'), work));
}

export async function fetchRemotes(context: Context, remotes: readonly (string | undefined)[]): Promise<void> {
  const { git, config } = context.repo;
  for (const remote of new Set(remotes)) {
    if (remote) await whileFetching(context, remote, () => fetchRemote(git, config, remote));
  }
}

/**
 * Brings the remote-tracking refs of just these branches up to date, even in a single-branch clone. A ref is deleted if
 * the remote has no such branch.
 */
export async function fetchBranches(context: Context, branches: readonly RemoteBranch[]): Promise<void> {
  const unique = [...new Map(branches.map((branch) => [branch.ref, branch])).values()];
  for (const remote of new Set(unique.map((branch) => branch.remote))) {
    const wanted = unique.filter((branch) => branch.remote === remote);
    await whileFetching(context, remote, () => updateTrackingRefs(context.repo, remote, wanted));
  }
}

async function updateTrackingRefs({ git, refs }: Repository, remote: string, branches: RemoteBranch[]): Promise<void> {
  const [theirs, ours] = await Promise.all([
    remoteTips(git, remote, branches),
    Promise.all(branches.map(({ ref }) => refs.resolve(ref))),
  ]);
  const changed = branches.filter(({ branch }, index) => theirs.get(branch) !== ours[index]);
  const moved = changed.filter(({ branch }) => theirs.has(branch));
  const deleted = changed.filter(({ branch }) => !theirs.has(branch));
  await updateRefs(
    git,
    deleted.map(({ ref }) => ({ ref, to: undefined })),
    'worktree-llm: prune',
  );
  await fetchRefs(
    git,
    remote,
    moved.map(({ branch, ref }) => [`refs/heads/${branch}`, ref]),
  );
}
