import { watch } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../../context/context.ts';
import { bestEffort } from '../../core/failure.ts';
import { checkoutStatePath } from '../../state/store.ts';
import type { BranchAgents } from './find.ts';

/** An agent that is killed writes nothing, so the states are also read this often. */
const LOOK_ANYWAY_MS = 2000;

/**
 * Returns true once `holds`, or false at the deadline. Each change of an agent's or a run's state rewrites a file, so
 * watching their directories says when to look again.
 */
export async function sleepUntil(
  { host }: Context,
  awaited: readonly BranchAgents[],
  deadline: number,
  holds: () => boolean,
): Promise<boolean> {
  let alarm = new AbortController();
  const wake = (): void => alarm.abort();
  const watchers = awaited
    .flatMap(({ worktree, run }) => [worktree && checkoutStatePath(worktree), run?.path('lock')])
    .filter((directory) => directory !== undefined)
    .flatMap((directory) => bestEffort(() => watch(directory, wake).on('error', wake)) ?? []);
  host.signal.addEventListener('abort', wake);
  try {
    while (!holds()) {
      host.signal.throwIfAborted();
      const left = deadline - Date.now();
      if (left <= 0) return false;
      alarm = new AbortController();
      await sleep(Math.min(left, LOOK_ANYWAY_MS), undefined, { signal: alarm.signal }).catch(() => {});
    }
    return true;
  } finally {
    host.signal.removeEventListener('abort', wake);
    for (const watcher of watchers) watcher.close();
  }
}
