// Closes the tmux windows of a worktree that has been removed.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../../context/context.ts';
import type { Host } from '../../core/host.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { identify, isAlive, type ProcessIdentity } from '../../platform/processes/liveness.ts';
import { startHelper } from '../../platform/run/helper.ts';
import { tmuxSucceeds } from './server.ts';
import { type AgentWindow, isOwnWindow, windowsOf } from './windows.ts';

const POLL_MS = 20;

/**
 * Call this before the removal, while the records of the worktree's windows exist. The returned function closes the
 * windows from a background helper, as this command may be running in one of them.
 */
export function prepareToCloseWindows({ host }: Context, worktree: Worktree): () => void {
  const windows = windowsOf(worktree);
  return () => {
    for (const window of windows)
      startHelper(host, 'tmux-close', [JSON.stringify({ window, caller: identify() })], { cwd: '/' });
  };
}

/** If `caller`, the command that removed the worktree, runs in the window, this waits for `caller` to exit first. */
export async function closeWindow(host: Host, window: AgentWindow, caller: ProcessIdentity): Promise<void> {
  if (await isOwnWindow(host, window)) {
    while (isAlive(caller)) await sleep(POLL_MS, undefined, { signal: host.signal });
  }
  if (isAlive(window.process)) await tmuxSucceeds(host, ['kill-window', '-t', window.id], window.socket);
}
