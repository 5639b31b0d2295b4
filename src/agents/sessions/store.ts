import { join } from 'node:path';
import type { AgentState } from '../../api/agents.ts';
import { statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { isAlive, type ProcessIdentity } from '../../platform/liveness.ts';
import { withLock } from '../../state/lock.ts';
import { checkoutStatePath, isDamaged, readState, writeState } from '../../state/store.ts';
import { lastInterruption } from './transcripts.ts';

export interface Checkout {
  gitDir: string;
}

/** One conversation, or an agent that we started and that has named none. Times are Unix milliseconds. */
export interface Session {
  name: string;
  /** The agent's own id for the conversation. Absent until a hook has run; empty if the hook gave none. */
  conversation?: string;
  /** Our id for the run of `git worktree-llm` that started it. */
  launch?: string;
  /** Absent once it has ended. */
  process?: ProcessIdentity;
  transcript?: string;
  /** The subagent that is waiting, if it is one. */
  asker?: string;
  state: AgentState;
  since: number;
  /** When its latest event happened. */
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

const sessionsPath = (checkout: Checkout): string => checkoutStatePath(checkout, 'agents.json');

/** A damaged file counts as empty: the next event replaces it. */
export function readSessions(checkout: Checkout): Sessions {
  const path = sessionsPath(checkout);
  const { sessions = [], timeline = [] } = (isDamaged(path) ? undefined : readState<Sessions>(path)) ?? {};
  return { sessions: sessions.map(noticeInterruption), timeline };
}

function noticeInterruption(session: Session): Session {
  const { transcript, state, heard } = session;
  const time = transcript && (state === 'busy' || state === 'waiting') ? lastInterruption(transcript) : undefined;
  return time && time > heard ? { ...session, state: 'idle', since: time, heard: time } : session;
}

/** A process that we cannot see, such as one in a container, counts for an hour after its last event. */
export function isLive({ process, heard }: Session): boolean {
  return process !== undefined && (isAlive(process) ?? Date.now() - heard < HOUR_MS);
}

export function isUnread(checkout: Checkout, { state, since }: Session): boolean {
  const path = checkoutStatePath(checkout, 'visited.json');
  return state === 'done' && (isDamaged(path) || since > (readState<{ time: number }>(path)?.time ?? 0));
}

export function writeVisit(checkout: Checkout): void {
  writeState(checkoutStatePath(checkout, 'visited.json'), { time: Date.now() });
}

/** The live sessions and those that left an unread result, whichever most needs attention first. */
export function current(checkout: Checkout, sessions: readonly Session[]): Session[] {
  const rank = (session: Session): number =>
    ['waiting', 'busy', 'unread', 'done', 'idle'].indexOf(isUnread(checkout, session) ? 'unread' : session.state);
  return sessions
    .filter((session) => isLive(session) || isUnread(checkout, session))
    .sort((a, b) => rank(a) - rank(b) || b.since - a.since);
}

/** The last hour's changes, after the one that was in force when it began. */
export function lastHour(timeline: readonly StateChange[]): StateChange[] {
  const start = Date.now() - HOUR_MS;
  return timeline.filter((_change, index) => (timeline[index + 1]?.time ?? Number.POSITIVE_INFINITY) > start);
}

/** Closes a timeline whose agent was killed, at the last sign of life. */
export function settledTimeline(checkout: Checkout, { sessions, timeline }: Sessions): StateChange[] {
  const last = timeline.at(-1);
  const state = current(checkout, sessions)[0]?.state ?? 'idle';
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
  if (!statOf(join(checkout.gitDir, 'HEAD'))) return;
  await withLock(host, checkoutStatePath(checkout, 'agents.lock'), () => {
    const before = readSessions(checkout);
    const timeline = lastHour(settledTimeline(checkout, before));
    const sessions = current(checkout, change(current(checkout, before.sessions)));
    const state = sessions[0]?.state ?? 'idle';
    if (timeline.at(-1)?.state !== state) timeline.push({ time: Date.now(), state });
    writeState(sessionsPath(checkout), { sessions, timeline });
  });
}
