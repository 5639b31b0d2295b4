// Which agents have worked in a worktree, which decides whether entering it resumes a conversation.
import { rmSync } from 'node:fs';
import { bestEffort } from '../core/failure.ts';
import type { Checkout, Worktree } from '../git/worktrees/worktrees.ts';
import { checkoutStatePath, readStateUnlessDamaged, writeState } from '../state/store.ts';
import { parseAgent } from './shell-command.ts';

const startedPath = (checkout: Checkout): string => checkoutStatePath(checkout, 'started.json');
const headlessPath = (checkout: Checkout): string => checkoutStatePath(checkout, 'conversation.json');

/** The names of the agents that were started in the worktree. */
export function agentsStartedIn(checkout: Checkout): string[] {
  return readStateUnlessDamaged<{ names: string[] }>(startedPath(checkout))?.names ?? [];
}

/**
 * Notes that an agent has started in the worktree, and returns whether that agent had run there before. `lastAgent` is
 * from the branch's record. A merge clears that field, and so makes every agent start afresh.
 */
export function noteStart(worktree: Worktree, lastAgent: string | undefined, name: string): boolean {
  const isAfresh = worktree.branch !== undefined && lastAgent === undefined;
  const earlier = isAfresh ? [] : [...agentsStartedIn(worktree), ...(lastAgent ? [parseAgent(lastAgent).name] : [])];
  bestEffort(() => writeState(startedPath(worktree), { names: [...new Set([...earlier, name])] }));
  return earlier.includes(name);
}

/** An agent's own "resume the last conversation" skips headless conversations, so the id is kept for the next start. */
export function rememberHeadless(checkout: Checkout, agent: string, conversation: string): void {
  writeState(headlessPath(checkout), { agent, conversation });
}

export function headlessConversation(checkout: Checkout, name: string): string | undefined {
  const path = headlessPath(checkout);
  const stored = readStateUnlessDamaged<{ agent: string; conversation: string }>(path);
  return stored?.agent === name ? stored.conversation : undefined;
}

/** Forgets the headless conversation once the agent has moved to another. `newer` is the current one's id, if known. */
export function forgetHeadless(checkout: Checkout, name: string, newer?: string): void {
  const known = headlessConversation(checkout, name);
  if (known && known !== newer) rmSync(headlessPath(checkout), { force: true });
}
