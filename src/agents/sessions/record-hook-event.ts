import type { AgentState } from '../../api/agents.ts';
import type { Host } from '../../core/host.ts';
import { processes } from '../../platform/processes/process-table.ts';
import { programNamed } from '../known.ts';
import { forgetHeadless } from '../resume-record.ts';
import { LAUNCH_VARIABLE, UNATTENDED_VARIABLE } from '../variables.ts';
import { hookCaller } from './calling-agent.ts';
import { follow, forget } from './follow-worktree.ts';
import { type EventMeaning, type HookInput, meaningOf } from './hook-events.ts';
import { notifyInBackground } from './notify.ts';
import { changeSessions, isLive, type Session, stopOfTurn, unreportedStops } from './session-file.ts';

/** Hooks run side by side, so one can overtake another. A larger gap means that the clock was set back. */
const LONGEST_OVERTAKING_MS = 30_000;

interface AgentEvent {
  name: string;
  signal: EventMeaning;
  input: HookInput;
  time: number;
  origin: Pick<Session, 'process' | 'launch' | 'isShared'>;
}

/** Records an event that an agent's hook received at `time`, and notifies the user if the agent now needs attention. */
export async function recordHookEvent(host: Host, name: string, input: HookInput, time: number): Promise<void> {
  const signal = meaningOf(input);
  if (!signal || host.env[UNATTENDED_VARIABLE]) return;
  const event = { name, signal, input, time, origin: originOf(host, name) };
  const places = await follow(host, name, input, event.origin.process);
  if (!places) return;
  const { here, home, left } = places;
  if (signal === 'busy') forgetHeadless(here, name, input.session_id);
  const isEnd = signal === 'ended' || signal === 'closed';

  let news = unreportedStops(here).find((session) => isSubject(session, event))?.state;
  await changeSessions(host, here, (sessions) => {
    const before = sessions.find((session) => isSubject(session, event)) ?? unnamed(sessions, event);
    const after = advance(before, event);
    if (after?.state !== before?.state) news = after?.state;
    return [...sessions.filter((session) => session !== before), ...(after ? [after] : [])];
  });
  if (news) notifyInBackground(host, here.top, name, news);

  // An agent that works elsewhere for a while still runs in the worktree where it began.
  for (const place of [left, isEnd ? home : undefined]) {
    if (!place || place.gitDir === here.gitDir) continue;
    const stays = place.gitDir === home.gitDir && !isEnd;
    await changeSessions(host, place, (sessions) =>
      sessions.flatMap((session): Session | [] => {
        if (!isSubject(session, event)) return session;
        return stays ? { ...session, state: 'idle', since: time } : [];
      }),
    );
  }
  if (isEnd) forget(host, name, input);
}

/** A shared server keeps the environment of the terminal that started it, so its launch says nothing of this session. */
function originOf(host: Host, name: string): AgentEvent['origin'] {
  const process = hookCaller();
  const isShared = process && programNamed(name)?.sharedServer?.test(processes.commandLine(process.pid));
  return isShared ? { process, isShared } : { process, launch: host.env[LAUNCH_VARIABLE] };
}

function isSubject(session: Session, { name, input }: AgentEvent): boolean {
  return session.name === name && session.conversation === (input.session_id ?? '');
}

/** The session that was recorded for this agent before it named its conversation. */
function unnamed(sessions: readonly Session[], { name, origin }: AgentEvent): Session | undefined {
  const candidates = sessions.filter((session) => !session.conversation && isLive(session));
  return candidates.find((session) =>
    session.launch
      ? session.launch === origin.launch
      : session.name === name && session.process?.pid === origin.process?.pid,
  );
}

function advance(before: Session | undefined, event: AgentEvent): Session | undefined {
  const { name, signal, input, time, origin } = event;
  if (signal === 'closed') return undefined;
  if (signal === 'ended') return before && { ...before, process: undefined };
  const known = before?.conversation === undefined ? undefined : before;
  if (known && time < known.heard && known.heard - time < LONGEST_OVERTAKING_MS) return known;
  const state = nextState(known, signal, input.agent_id);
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
  signal: AgentState | 'progress' | 'stalled',
  subagent: string | undefined,
): AgentState {
  // One subagent's progress does not answer another's question.
  if (signal === 'progress') return known?.state === 'waiting' && known.asker !== subagent ? 'waiting' : 'busy';
  if (signal === 'stalled') return !known || known.state === 'busy' ? 'waiting' : known.state;
  if (signal === 'done' && known && stopOfTurn(known)?.state === 'failed') return 'failed';
  return signal;
}
