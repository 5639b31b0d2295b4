import type { AgentState, AgentStatus } from '../../api/agents.ts';
import { bestEffort } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { ancestors, isAlive } from '../../platform/liveness.ts';
import { programNamed } from '../known.ts';
import {
  type Checkout,
  current,
  isLive,
  isUnread,
  lastHour,
  readSessions,
  type Session,
  type StateChange,
  settledTimeline,
  writeVisit,
} from './store.ts';

/** In the environment of an agent that we started: its session's `launch`. */
export const LAUNCH_VARIABLE = 'GIT_WORKTREE_LLM_LAUNCH';

export function agentOf(checkout: Checkout): AgentStatus | undefined {
  const sessions = current(checkout, readSessions(checkout).sessions);
  const [first] = sessions;
  if (!first) return undefined;
  return {
    name: first.name,
    state: first.state,
    since: Math.floor(first.since / 1000),
    unread: isUnread(checkout, first),
    sessions: sessions.length,
  };
}

/** The live agents in a worktree, but for one that is running this command. One with no hooks is always `busy`. */
export function otherAgentsAtWork(host: Host, checkout: Checkout): { name: string; state: AgentState }[] {
  return readSessions(checkout)
    .sessions.filter((session) => isLive(session) && !isCaller(host, session))
    .map(({ name, state }) => ({ name, state }));
}

/** The last hour's changes of state, oldest first, in Unix milliseconds. The first may be older: it was then in force. */
export function agentTimeline(checkout: Checkout): StateChange[] {
  return lastHour(settledTimeline(checkout, readSessions(checkout)));
}

export function markVisited(checkout: Checkout): void {
  if (readSessions(checkout).sessions.some((session) => isUnread(checkout, session)))
    bestEffort(() => writeVisit(checkout));
}

function isCaller({ env }: Host, { name, process, launch, conversation }: Session): boolean {
  if (process && isAlive(process)) return ancestors().some(({ pid }) => pid === process.pid);
  // An agent's sandbox hides its process from the commands that it runs, but passes on its variables.
  const named = [LAUNCH_VARIABLE, programNamed(name)?.conversationVariable].map(
    (variable) => variable && env[variable],
  );
  return named.some((id) => id && (id === launch || id === conversation));
}
