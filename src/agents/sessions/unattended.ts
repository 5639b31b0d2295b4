// The session of an unattended run, by which the other commands see its agent.

import { statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { randomId } from '../../core/ids.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { identify } from '../../platform/processes/liveness.ts';
import { notifyInBackground } from './notify.ts';
import { changeSessions, type Session } from './session-file.ts';

/**
 * Shows the agent as busy while `work` lasts, checks included, so that nobody else merges or removes its worktree.
 * A worktree that is still there afterwards shows an unread result.
 */
export async function withUnattendedSession<T>(
  host: Host,
  worktree: Worktree,
  name: string,
  hasSucceeded: (outcome: T) => boolean,
  work: () => Promise<T>,
): Promise<T> {
  const [launch, started] = [randomId(), Date.now()];
  const session: Session = { name, launch, process: identify(), state: 'busy', since: started, heard: started };
  await changeSessions(host, worktree, (sessions) => [...sessions, session]);
  let state: 'done' | 'failed' = 'failed';
  try {
    const outcome = await work();
    if (hasSucceeded(outcome)) state = 'done';
    return outcome;
  } finally {
    const result = { ...session, process: undefined, state, since: Date.now() };
    // The time limit may have aborted the host's signal, so a fresh one is used. This process may keep running, and
    // until the session is closed the agent would still show as busy.
    await changeSessions({ ...host, signal: new AbortController().signal }, worktree, (sessions) =>
      sessions.map((other) => (other.launch === launch ? result : other)),
    );
    if (statOf(worktree.path) && !host.signal.aborted) notifyInBackground(host, worktree.path, name, state);
  }
}
