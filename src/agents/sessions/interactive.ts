// The session of an agent that `git worktree-llm` started: what is known without the agent's hooks.
import { setTimeout as sleep } from 'node:timers/promises';
import type { AgentState } from '../../api/agents.ts';
import type { Context } from '../../context/context.ts';
import { toFailure } from '../../core/failure.ts';
import { randomId } from '../../core/ids.ts';
import { identify } from '../../platform/processes/liveness.ts';
import { programNamed } from '../known.ts';
import type { AgentStart } from '../programs/program.ts';
import { notifyInBackground } from './notify.ts';
import { changeSessions, readSessions, type Session, unreportedStops } from './session-file.ts';

/** For an agent in a window that nobody is watching. */
export interface Detached {
  /** The id under which the agent's window is recorded. */
  launch: string;
  /** Called once other commands can see the agent. */
  onStart(): void;
}

const LOOK_EVERY_MS = 1000;

/** Records a session for the agent while `run` lasts, and returns the exit status that `run` gives. */
export async function withInteractiveSession(
  { host, report }: Context,
  start: AgentStart,
  detached: Detached | undefined,
  run: (launch: string) => Promise<number>,
): Promise<number> {
  const { worktree, agent } = start;
  const launch = detached?.launch ?? randomId();
  const now = Date.now();
  const state = stateBeforeHooks(start, now);
  const session: Session = { name: agent.name, launch, process: identify(), state, since: now, heard: now };
  // The agent must start even if its state cannot be recorded.
  const warn = (error: unknown): void => report.warn(`Could not record the agent's state: ${toFailure(error).message}`);
  await changeSessions(host, worktree, (sessions) => [...sessions, session]).catch(warn);
  host.signal.throwIfAborted();
  detached?.onStart();
  if (detached) notifyInBackground(host, worktree.path, agent.name, state);

  const exited = new AbortController();
  const watching = watchUnreported(start, session, exited.signal).catch(() => {});
  const status = await run(launch).finally(() => exited.abort());
  await watching;
  const afterExit = (other: Session): Session[] => {
    if (other.launch !== launch) return [other];
    // A status above 128 is a signal, as when the window is closed.
    return detached && status <= 128 ? leaveResult(start, other, status) : [];
  };
  await changeSessions(host, worktree, (sessions) => sessions.flatMap(afterExit)).catch(warn);
  return status;
}

function stateBeforeHooks(start: AgentStart, startedAt: number): AgentState {
  return programNamed(start.agent.name)?.stateBeforeHooks?.(start, startedAt) ?? 'busy';
}

/**
 * Until the agent exits, stores the changes that no hook reports: an answered trust dialog, and a turn that has
 * stopped.
 */
async function watchUnreported(
  start: AgentStart,
  { name, launch, since }: Session,
  exited: AbortSignal,
): Promise<void> {
  const { host, worktree } = start;
  const isAtDialog = (session: Session): boolean =>
    session.launch === launch && session.conversation === undefined && session.state === 'waiting';
  for (;;) {
    await sleep(LOOK_EVERY_MS, undefined, { signal: exited });
    const stop = unreportedStops(worktree).find((session) => session.launch === launch);
    if (stop) {
      // Sessions get the state from their transcripts as they are read, so writing them back stores the stop.
      await changeSessions(host, worktree, (sessions) => sessions);
      notifyInBackground(host, worktree.path, name, stop.state);
    }
    if (!readSessions(worktree).sessions.some(isAtDialog)) continue;
    const state = stateBeforeHooks(start, since);
    if (state === 'waiting') continue;
    await changeSessions(host, worktree, (sessions) =>
      sessions.map((session) => (isAtDialog(session) ? { ...session, state, since: Date.now() } : session)),
    );
  }
}

/** The session, if any, that a detached agent leaves behind as an unread result. Notifies the user of a new result. */
function leaveResult({ host, worktree }: AgentStart, session: Session, status: number): Session[] {
  const state = status !== 0 || session.state === 'failed' ? 'failed' : 'done';
  if (state === 'done' && session.state === 'idle') return [];
  if (state === session.state) return [{ ...session, process: undefined }];
  notifyInBackground(host, worktree.path, session.name, state);
  return [{ ...session, process: undefined, state, since: Date.now() }];
}
