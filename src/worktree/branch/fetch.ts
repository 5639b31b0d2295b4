import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import { fetchRemote } from '../../git/remotes/remotes.ts';
import { withLock } from '../../state/lock.ts';
import { statePath } from '../../state/store.ts';

/** Fetches that run together fail on each other's ref updates, so ours take turns. */
export function whileFetching<T>({ repo, host, report }: Context, remote: string, work: () => Promise<T>): Promise<T> {
  return report.during(`Fetching ${strong(remote)}`, () => withLock(host, statePath(repo, 'locks', 'fetch'), work));
}

export async function fetchRemotes(context: Context, remotes: readonly (string | undefined)[]): Promise<void> {
  const { git, config } = context.repo;
  for (const remote of new Set(remotes)) {
    if (remote) await whileFetching(context, remote, () => fetchRemote(git, config, remote));
  }
}
