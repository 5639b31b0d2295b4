// The two halves of `--push`.

import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { fetchRef } from '../../git/remotes/fetch-ref.ts';
import { pushCommit, type RemoteBranch, remoteHas, remoteName } from '../../git/remotes/remotes.ts';
import type { Sha } from '../../git/run.ts';
import { whileFetching } from '../branch/fetch.ts';

/** Undefined if the remote has no such branch yet. */
export function fetchTarget(context: Context, remote: RemoteBranch): Promise<Sha | undefined> {
  const { git } = context.repo;
  return whileFetching(context, remote.remote, () =>
    fetchRef(git, remote.remote, `refs/heads/${remote.branch}`, remote.ref).catch(async (error) => {
      if (await remoteHas(git, remote).catch(() => true)) throw error;
      return undefined;
    }),
  );
}

/** False if it was refused because the remote had moved. */
export async function pushTarget(
  context: Context,
  commit: Sha,
  remote: RemoteBranch,
  expected: Sha | undefined,
): Promise<boolean> {
  const { repo, report } = context;
  const name = strong(remoteName(remote));
  const { status, stderr } = await report.during(`Pushing to ${name}`, () => pushCommit(repo.git, commit, remote));
  if (status === 0) report.done(`Pushed to ${name}`);
  else if ((await fetchTarget(context, remote)) === expected) {
    const hint =
      'Fix what git reports and run the same command again, or open a pull request with git worktree-finish --pr';
    throw new Failure('push_failed', `The push to ${name} failed, so nothing has landed:\n${stderr.trim()}`, { hint });
  }
  return status === 0;
}
