// The records of the tmux windows that `--detach` has made for a worktree.
import { basename } from 'node:path';
import type { Host } from '../../core/host.ts';
import { printable, shellQuote } from '../../core/text.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { isAlive, type ProcessIdentity } from '../../platform/processes/liveness.ts';
import { checkoutStatePath, readStates, writeState } from '../../state/store.ts';
import { isLive, readSessions } from '../sessions/session-file.ts';
import type { Agent } from '../shell-command.ts';
import { escapeFormats, ownSocket, tmux } from './server.ts';

export interface WindowAddress {
  socket: string;
  /** Such as `@3`. */
  id: string;
}

/** A new tmux server reuses window ids, so a record holds only while the window's process lives. */
export interface AgentWindow extends WindowAddress {
  process: ProcessIdentity;
  agent: string;
  /** The `launch` of the agent's sessions that run in the window. */
  launch: string;
}

export function recordWindow(worktree: Worktree, window: AgentWindow): void {
  writeState(checkoutStatePath(worktree, 'windows', `${window.id.slice(1)}.json`), window);
}

/** The worktree's live windows, newest first. */
export function windowsOf(worktree: Worktree): AgentWindow[] {
  return readStates<AgentWindow>(checkoutStatePath(worktree, 'windows'))
    .filter((window) => isAlive(window.process))
    .sort((a, b) => Number(b.id.slice(1)) - Number(a.id.slice(1)));
}

/** The window in which that agent is still running. */
export function windowOfAgent(worktree: Worktree, { name }: Agent): AgentWindow | undefined {
  return windowsOf(worktree).find(({ agent, launch }) => agent === name && liveLaunches(worktree).includes(launch));
}

/** Whether the worktree has a window and no agent outside its windows, so that closing them leaves no agent behind. */
export function runsOnlyInWindows(worktree: Worktree): boolean {
  const launches = windowsOf(worktree).map(({ launch }) => launch);
  return launches.length > 0 && liveLaunches(worktree).every((launch) => launch && launches.includes(launch));
}

function liveLaunches(worktree: Worktree): (string | undefined)[] {
  return readSessions(worktree)
    .sessions.filter(isLive)
    .map(({ launch }) => launch);
}

/** Whether this command was started in the window. */
export async function isOwnWindow(host: Host, { socket, id }: AgentWindow): Promise<boolean> {
  const pane = host.env.TMUX_PANE;
  if (!pane || ownSocket(host) !== socket) return false;
  return (await tmux(host, ['display-message', '-p', '-t', pane, '#{window_id}']).catch(() => undefined)) === id;
}

/** The options of `new-window` that name a window for the worktree, and start it there. */
export function windowOptions(worktree: Worktree): string[] {
  return ['-n', escapeFormats(printable(nameOf(worktree))), '-c', escapeFormats(worktree.path)];
}

/** The command with which a user outside tmux gets to the window. */
export function attachCommand({ socket, id }: WindowAddress): string {
  return `tmux ${basename(socket) === 'default' ? '' : `-S ${shellQuote(socket)} `}attach -t ${id}`;
}
