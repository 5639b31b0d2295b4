// The tmux pane in which an agent runs: finding it, reading it and typing into it.

import type { Host } from '../../core/host.ts';
import { randomId } from '../../core/ids.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { isAlive } from '../../platform/processes/liveness.ts';
import { processes } from '../../platform/processes/process-table.ts';
import type { Session } from '../sessions/session-file.ts';
import { tmux } from './server.ts';
import { windowsOf } from './windows.ts';

export interface Pane {
  /** Absent for the user's own server. */
  socket: string | undefined;
  /** Such as `%5`. */
  id: string;
  /** The id of the pane's window, such as `@3`. */
  window: string;
}

/**
 * The pane that `--detach` made for the session, or the pane in which the user started the agent. Typed text must never
 * reach a shell, and the window may have been split since, so the pane is found by the process that tmux started in it.
 */
export async function paneOf(host: Host, worktree: Worktree, { launch, process }: Session): Promise<Pane | undefined> {
  const detached = windowsOf(worktree).find((window) => window.launch === launch);
  if (detached) return (await paneWithProcess(host, detached.process.pid, detached.socket))?.pane;

  if (!process || !isAlive(process)) return undefined;
  // A pane's first process, usually a shell, leads the terminal session of all that is started in the pane.
  const leader = processes.find(process.pid)?.session;
  const found = leader ? await paneWithProcess(host, leader) : undefined;
  if (!leader || !found) return undefined;
  // After Ctrl-Z, the pane's shell has the keyboard again.
  const isSuspended = leader !== process.pid && found.foreground === processes.find(leader)?.name;
  return isSuspended ? undefined : found.pane;
}

/** The pane whose first process is `pid`, with the name of the program that has the pane's keyboard. */
async function paneWithProcess(
  host: Host,
  pid: number,
  socket?: string,
): Promise<{ pane: Pane; foreground: string } | undefined> {
  const format = '#{pane_pid} #{pane_id} #{window_id} #{pane_current_command}';
  const lines = (await tmux(host, ['list-panes', '-a', '-F', format], socket).catch(() => '')).split('\n');
  const [, id, window, ...foreground] = lines.find((line) => line.startsWith(`${pid} `))?.split(' ') ?? [];
  return id && window ? { pane: { socket, id, window }, foreground: foreground.join(' ') } : undefined;
}

/** What the pane shows, after up to `history` lines of its scrollback. */
export async function readPane(host: Host, { socket, id }: Pane, history = 0): Promise<string> {
  const text = await tmux(host, ['capture-pane', '-p', '-J', '-S', String(-history), '-t', id], socket);
  return text.replace(/ +$/gm, '').trimEnd();
}

/** Sends the text as a bracketed paste, so that no word is taken for a key's name and a newline submits nothing. */
export function pasteInto(host: Host, pane: Pane, text: string): Promise<void> {
  return pasteBuffer(host, pane, text, ['-p']);
}

/**
 * Enter is pasted too. With `send-keys`, it would go to tmux itself while the user scrolls the pane, and to every pane
 * of a synchronized window.
 */
export function pressEnter(host: Host, pane: Pane): Promise<void> {
  return pasteBuffer(host, pane, '\r', []);
}

async function pasteBuffer(host: Host, { socket, id }: Pane, bytes: string, flags: string[]): Promise<void> {
  const buffer = `worktree-llm-${randomId()}`;
  await tmux(host, ['load-buffer', '-b', buffer, '-'], socket, bytes);
  await tmux(host, ['paste-buffer', ...flags, '-d', '-b', buffer, '-t', id], socket);
}
