// The tmux pane in which an agent runs: finding it, reading it and typing into it.
import { randomId } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { isAlive } from '../../platform/liveness.ts';
import { processes } from '../../platform/process-table.ts';
import type { Session } from '../sessions/session-file.ts';
import { tmux } from './server.ts';
import { windowsOf } from './windows.ts';

export interface Pane {
  /** Absent for the user's own server. */
  socket: string | undefined;
  /** Such as `%5` and `@3`. */
  id: string;
  window: string;
}

/**
 * The pane that `--detach` made for the session, or the one in which the user started the agent. A window may have been
 * split since, so the pane is known by its process: what is typed must never reach a shell.
 */
export async function paneOf(host: Host, worktree: Worktree, { launch, process }: Session): Promise<Pane | undefined> {
  const own = windowsOf(worktree).find((window) => window.launch === launch);
  const leader = own?.process.pid ?? (process && isAlive(process) ? processes.find(process.pid)?.session : undefined);
  if (!leader) return undefined;
  const format = '#{pane_id} #{window_id} #{pane_pid} #{pane_current_command}';
  const panes = await tmux(host, ['list-panes', '-a', '-F', format], own?.socket).catch(() => '');
  const [id, window, , ...foreground] =
    panes
      .split('\n')
      .map((line) => line.split(' '))
      .find(([, , pid]) => Number(pid) === leader) ?? [];
  // After Ctrl-Z the pane's shell has the keyboard again.
  const isSuspended = !own && leader !== process?.pid && foreground.join(' ') === processes.find(leader)?.name;
  return id && window && !isSuspended ? { socket: own?.socket, id, window } : undefined;
}

/** What the pane shows, after up to `history` lines that have scrolled off it. */
export async function readPane(host: Host, { socket, id }: Pane, history = 0): Promise<string> {
  const text = await tmux(host, ['capture-pane', '-p', '-J', '-S', String(-history), '-t', id], socket);
  return text.replace(/ +$/gm, '').trimEnd();
}

/** Gives the program text as a paste, in which no word is a key's name and a newline submits nothing. */
export function pasteInto(host: Host, pane: Pane, text: string): Promise<void> {
  return deliver(host, pane, text, ['-p']);
}

/** `send-keys` would go to tmux itself while the user scrolls the pane, and to every pane of a synchronized window. */
export function pressEnter(host: Host, pane: Pane): Promise<void> {
  return deliver(host, pane, '\r', []);
}

async function deliver(host: Host, { socket, id }: Pane, bytes: string, flags: string[]): Promise<void> {
  const buffer = `worktree-llm-${randomId()}`;
  await tmux(host, ['load-buffer', '-b', buffer, '-'], socket, bytes);
  await tmux(host, ['paste-buffer', ...flags, '-d', '-b', buffer, '-t', id], socket);
}
