import type { AgentState } from '../../api/agents.ts';
import type { Host } from '../../core/host.ts';
import { processes } from '../../platform/processes/process-table.ts';
import { programNamed } from '../known.ts';
import { forgetHeadless } from '../resume-record.ts';
import { LAUNCH_VARIABLE, UNATTENDED_VARIABLE } from '../variables.ts';
import { hookCaller } from './calling-agent.ts';
import { followConversation, forgetConversation, type WorktreeLocation } from './follow-worktree.ts';
import { type EventMeaning, type HookInput, meaningOf } from './hook-events.ts';
import { notifyInBackground } from './notify.ts';
import { changeSessions, isLive, type Session, stopOfTurn, unreportedStops } from './session-file.ts';

/**
 * Hooks run concurrently, so an event can arrive up to this long after a later event. An event that seems older than
 * that means that the clock was set back.
 */
const LONGEST_OVERTAKING_MS = 30_000;

interface AgentEvent {
  name: string;
  meaning: EventMeaning;
  input: HookInput;
  time: number;
  origin: Pick<Session, 'process' | 'launch' | 'isShared'>;
}

/** Records an event that an agent's hook received at `time`, and notifies the user if the agent now needs attention. */
export async function recordHookEvent(host: Host, name: string, input: HookInput, time: number): Promise<void> {
  const meaning = meaningOf(input);
  if (!meaning || host.env[UNATTENDED_VARIABLE]) return;
  const event = { name, meaning, input, time, origin: originOf(host, name) };
  const places = await followConversation(host, name, input, event.origin.process);
  if (!places) return;
  const { here, home, left } = places;
  if (meaning === 'busy') forgetHeadless(here, name, input.session_id);

  await updateSession(host, here, event);
  const hasEnded = meaning === 'ended' || meaning === 'closed';
  for (const other of [left, hasEnded ? home : undefined]) {
    if (!other || other.gitDir === here.gitDir) continue;
    // The agent's process stays in the worktree where it began, so its session there is kept as idle.
    const staysAsIdle = other.gitDir === home.gitDir && !hasEnded;
    await changeSessions(host, other, (sessions) =>
      sessions.flatMap((session): Session | [] => {
        if (!isSessionOf(session, event)) return session;
        return staysAsIdle ? { ...session, state: 'idle', since: time } : [];
      }),
    );
  }
  if (hasEnded) forgetConversation(host, name, input);
}

/** Applies the event to its session in the worktree, and notifies the user of a new state. */
async function updateSession(host: Host, worktree: WorktreeLocation, event: AgentEvent): Promise<void> {
  let newState = unreportedStops(worktree).find((session) => isSessionOf(session, event))?.state;
  await changeSessions(host, worktree, (sessions) => {
    const before = sessions.find((session) => isSessionOf(session, event)) ?? unnamedSession(sessions, event);
    const after = sessionAfter(before, event);
    if (after?.state !== before?.state) newState = after?.state;
    return [...sessions.filter((session) => session !== before), ...(after ? [after] : [])];
  });
  if (newState) notifyInBackground(host, worktree.top, event.name, newState);
}

/** A shared server keeps the environment of the terminal that started it, so its launch id is not this session's. */
function originOf(host: Host, name: string): AgentEvent['origin'] {
  const process = hookCaller();
  const isShared = process && programNamed(name)?.sharedServer?.test(processes.commandLine(process.pid));
  return isShared ? { process, isShared } : { process, launch: host.env[LAUNCH_VARIABLE] };
}

function isSessionOf(session: Session, { name, input }: AgentEvent): boolean {
  return session.name === name && session.conversation === (input.session_id ?? '');
}

/** The session that was recorded for this agent before it named its conversation. */
function unnamedSession(sessions: readonly Session[], { name, origin }: AgentEvent): Session | undefined {
  const candidates = sessions.filter((session) => !session.conversation && isLive(session));
  return candidates.find((session) =>
    session.launch
      ? session.launch === origin.launch
      : session.name === name && session.process?.pid === origin.process?.pid,
  );
}

/** The session as the event leaves it. Undefined if nothing is to be shown for it any more. */
function sessionAfter(before: Session | undefined, event: AgentEvent): Session | undefined {
  const { name, meaning, input, time, origin } = event;
  if (meaning === 'closed') return undefined;
  if (meaning === 'ended') return before && { ...before, process: undefined };
  const known = before?.conversation === undefined ? undefined : before;
  const wasOvertaken = known && time < known.heard && known.heard - time < LONGEST_OVERTAKING_MS;
  if (wasOvertaken) return known;
  const state = nextState(known, meaning, input.agent_id);
  const unchanged = known?.state === state ? known : undefined;
  return {
    name,
    conversation: input.session_id ?? '',
    ...origin,
    transcript: input.transcript_path ?? known?.transcript,
    asker: state === 'waiting' ? (unchanged ? unchanged.asker : input.agent_id) : undefined,
    state,
    since: unchanged?.since ?? time,
    heard: time,
  };
}

function nextState(
  known: Session | undefined,
  meaning: AgentState | 'progress' | 'stalled',
  subagent: string | undefined,
): AgentState {
  // A session that waits on one subagent's question goes on waiting when another subagent makes progress.
  if (meaning === 'progress') return known?.state === 'waiting' && known.asker !== subagent ? 'waiting' : 'busy';
  if (meaning === 'stalled') return !known || known.state === 'busy' ? 'waiting' : known.state;
  if (meaning === 'done' && known && stopOfTurn(known)?.state === 'failed') return 'failed';
  return meaning;
}
