// The session of an agent that `git worktree-llm` started: what is known of it apart from its hooks.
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
  launch: string;
  /** Called once other commands can see the agent. */
  onStart(): void;
}

const LOOK_EVERY_MS = 1000;

/** Shows the agent in the worktree while `run` lasts, and returns the exit status that `run` gives. */
export async function withSession(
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
  // The agent matters more than the record of its state.
  const warn = (error: unknown): void => report.warn(`Could not record the agent's state: ${toFailure(error).message}`);
  await changeSessions(host, worktree, (sessions) => [...sessions, session]).catch(warn);
  host.signal.throwIfAborted();
  detached?.onStart();
  if (detached) notifyInBackground(host, worktree.path, agent.name, state);

  const exited = new AbortController();
  const watching = watch(start, session, exited.signal).catch(() => {});
  const status = await run(launch).finally(() => exited.abort());
  await watching;
  const settle = (other: Session): Session[] => {
    if (other.launch !== launch) return [other];
    // A status above 128 is a signal, as when the window is closed.
    return detached && status <= 128 ? resultOf(start, other, status) : [];
  };
  await changeSessions(host, worktree, (sessions) => sessions.flatMap(settle)).catch(warn);
  return status;
}

function stateBeforeHooks(start: AgentStart, startedAt: number): AgentState {
  return programNamed(start.agent.name)?.stateBeforeHooks?.(start, startedAt) ?? 'busy';
}

/** Stores the changes that no hook reports: a dialog that was answered, and a turn that has stopped. */
async function watch(start: AgentStart, { name, launch, since }: Session, exited: AbortSignal): Promise<void> {
  const { host, worktree } = start;
  const isAtDialog = (session: Session): boolean =>
    session.launch === launch && session.conversation === undefined && session.state === 'waiting';
  for (;;) {
    await sleep(LOOK_EVERY_MS, undefined, { signal: exited });
    const stop = unreportedStops(worktree).find((session) => session.launch === launch);
    const state = readSessions(worktree).sessions.some(isAtDialog) ? stateBeforeHooks(start, since) : 'waiting';
    if (!stop && state === 'waiting') continue;
    await changeSessions(host, worktree, (sessions) =>
      sessions.map((session) => (isAtDialog(session) ? { ...session, state, since: Date.now() } : session)),
    );
    if (stop) notifyInBackground(host, worktree.path, name, stop.state);
  }
}

/** What a detached agent that has exited leaves for the user to see. */
function resultOf({ host, worktree }: AgentStart, session: Session, status: number): Session[] {
  const state = status !== 0 || session.state === 'failed' ? 'failed' : 'done';
  if (state === 'done' && session.state === 'idle') return [];
  if (state === session.state) return [{ ...session, process: undefined }];
  notifyInBackground(host, worktree.path, session.name, state);
  return [{ ...session, process: undefined, state, since: Date.now() }];
}
