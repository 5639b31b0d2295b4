// What other commands ask about a worktree's agents.
import type { AgentStatus } from '../../api/agents.ts';
import { bestEffort } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import type { Checkout } from '../../git/worktrees/worktrees.ts';
import { isCaller } from './calling-agent.ts';
import {
  isLive,
  isUnread,
  lastHour,
  readSessions,
  type Session,
  type StateChange,
  sessionsToShow,
  settledTimeline,
  writeVisit,
} from './session-file.ts';

/** The worktree's agents as the list shows them, led by the most urgent. Undefined if there is none to show. */
export function agentStatusOf(checkout: Checkout): AgentStatus | undefined {
  const conversations = sessionsToShow(checkout, readSessions(checkout).sessions).map((session) => ({
    name: session.name,
    state: session.state,
    since: Math.floor(session.since / 1000),
    unread: isUnread(checkout, session),
  }));
  const [first] = conversations;
  return first && { ...first, sessions: conversations.length, conversations };
}

/** The live agents in a worktree, except the agent that runs this command. An agent with no hooks counts as `busy`. */
export function otherAgentsAtWork(host: Host, checkout: Checkout): Session[] {
  return readSessions(checkout).sessions.filter((session) => isLive(session) && !isCaller(host, session));
}

/** The last hour's changes of state, oldest first, in Unix milliseconds. The first is the state of an hour ago. */
export function agentTimeline(checkout: Checkout): StateChange[] {
  return lastHour(settledTimeline(checkout, readSessions(checkout)));
}

/** Marks the results of the worktree's agents as read. */
export function markVisited(checkout: Checkout): void {
  if (readSessions(checkout).sessions.some((session) => isUnread(checkout, session)))
    bestEffort(() => writeVisit(checkout));
}
