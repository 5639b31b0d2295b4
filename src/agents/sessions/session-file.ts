// The agents' sessions in one worktree, and the timeline of their states, as they are stored.
import type { AgentState } from '../../api/agents.ts';
import { readEdge } from '../../core/file-parts.ts';
import type { Host } from '../../core/host.ts';
import { type Checkout, hasGitDir } from '../../git/worktrees/worktrees.ts';
import { isAlive, type ProcessIdentity } from '../../platform/processes/liveness.ts';
import { withLock } from '../../state/lock.ts';
import { checkoutStatePath, readStateUnlessDamaged, writeState } from '../../state/store.ts';
import { programNamed } from '../known.ts';

/** One conversation, or an agent that has started and has no conversation yet. Times are Unix milliseconds. */
export interface Session {
  name: string;
  /** The agent's own id for the conversation. Absent until a hook has run; empty if the hook gave none. */
  conversation?: string;
  /** The id of the run of `git worktree-llm` that started the agent. */
  launch?: string;
  /** The agent's process. Absent once the process has ended. */
  process?: ProcessIdentity;
  /** The process is a server that runs other terminals' conversations too. */
  isShared?: true;
  /** The path of the agent's own record of the conversation. */
  transcript?: string;
  /** The id of the subagent that is waiting, if a subagent is. */
  asker?: string;
  state: AgentState;
  /** When the session entered its state. */
  since: number;
  /** When the session's latest event happened. */
  heard: number;
}

export interface StateChange {
  time: number;
  state: AgentState;
}

interface Sessions {
  sessions: Session[];
  timeline: StateChange[];
}

export const HOUR_MS = 3_600_000;

const URGENCY: AgentState[] = ['waiting', 'failed', 'busy', 'done', 'idle'];

const sessionsPath = (checkout: Checkout): string => checkoutStatePath(checkout, 'agents.json');

/** A damaged file counts as empty: the next event replaces it. */
function readStored(checkout: Checkout): Sessions {
  const path = sessionsPath(checkout);
  const { sessions = [], timeline = [] } = readStateUnlessDamaged<Sessions>(path) ?? {};
  return { sessions, timeline };
}

export function readSessions(checkout: Checkout): Sessions {
  const { sessions, timeline } = readStored(checkout);
  return { sessions: sessions.map(withStopNoticed), timeline };
}

/** The sessions whose turn has stopped with no hook to say so, and whose stored state is therefore stale. */
export function unreportedStops(checkout: Checkout): Session[] {
  return readStored(checkout).sessions.flatMap((stored) => {
    const session = withStopNoticed(stored);
    return session === stored ? [] : session;
  });
}

/** The interruption or failure that the transcript shows since the session entered its state, if any. */
export function stopOfTurn({ name, transcript, since }: Session): StateChange | undefined {
  const stop = transcript ? programNamed(name)?.stopInTranscript?.(readEdge(transcript, 'end')) : undefined;
  return stop && stop.time >= since ? stop : undefined;
}

/** The session with the state that its transcript shows, or the same object if the stored state holds. */
function withStopNoticed(session: Session): Session {
  const stop = session.state === 'busy' || session.state === 'waiting' ? stopOfTurn(session) : undefined;
  if (!stop || stop.time <= session.heard) return session;
  return { ...session, state: stop.state, since: stop.time, heard: stop.time };
}

/** A process that cannot be seen, such as one in a container, counts for an hour after its last event. */
export function isLive({ process, heard }: Session): boolean {
  return process !== undefined && (isAlive(process) ?? Date.now() - heard < HOUR_MS);
}

/** Whether the session has finished or failed since the user last entered the worktree. */
export function isUnread(checkout: Checkout, { state, since }: Session): boolean {
  const path = checkoutStatePath(checkout, 'visited.json');
  const hasResult = state === 'done' || state === 'failed';
  return hasResult && since > (readStateUnlessDamaged<{ time: number }>(path)?.time ?? 0);
}

export function writeVisit(checkout: Checkout): void {
  writeState(checkoutStatePath(checkout, 'visited.json'), { time: Date.now() });
}

/** The live sessions and those that left an unread result, with the most urgent first. */
export function sessionsToShow(checkout: Checkout, sessions: readonly Session[]): Session[] {
  const rank = (session: Session): number => 2 * URGENCY.indexOf(session.state) - Number(isUnread(checkout, session));
  return sessions
    .filter((session) => isLive(session) || isUnread(checkout, session))
    .sort((a, b) => rank(a) - rank(b) || b.since - a.since);
}

/** The change that was in force an hour ago, and all later ones. */
export function lastHour(timeline: readonly StateChange[]): StateChange[] {
  const start = Date.now() - HOUR_MS;
  return timeline.filter((_change, index) => (timeline[index + 1]?.time ?? Number.POSITIVE_INFINITY) > start);
}

/**
 * The stored timeline, plus a change to the present state if that is missing. A killed agent records no change, so the
 * added change is dated at the latest event of any session.
 */
export function settledTimeline(checkout: Checkout, { sessions, timeline }: Sessions): StateChange[] {
  const last = timeline.at(-1);
  const state = sessionsToShow(checkout, sessions)[0]?.state ?? 'idle';
  if (!last || last.state === state) return timeline;
  return [...timeline, { time: Math.max(last.time, ...sessions.map(({ heard }) => heard)), state }];
}

/** Replaces a checkout's sessions with what `change` makes of them, under a lock. */
export async function changeSessions(
  host: Host,
  checkout: Checkout,
  change: (sessions: Session[]) => Session[],
): Promise<void> {
  // An agent can outlive its worktree, whose git directory must not be made again.
  if (!hasGitDir(checkout)) return;
  await withLock(host, checkoutStatePath(checkout, 'agents.lock'), () => {
    const before = readSessions(checkout);
    const timeline = lastHour(settledTimeline(checkout, before));
    const sessions = sessionsToShow(checkout, change(sessionsToShow(checkout, before.sessions)));
    const state = sessions[0]?.state ?? 'idle';
    if (timeline.at(-1)?.state !== state) timeline.push({ time: Date.now(), state });
    writeState(sessionsPath(checkout), { sessions, timeline });
  });
}
