// Takes the user to the tmux window of a worktree or its agent.
import type { Context } from '../../context/context.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { runInForeground } from '../../platform/run/run-program.ts';
import { markVisited } from '../sessions/status.ts';
import type { Agent } from '../shell-command.ts';
import { LAUNCH_VARIABLE } from '../variables.ts';
import { ownSocket, tmux, tmuxSucceeds } from './server.ts';
import { attachCommand, isOwnWindow, windowOfAgent, windowOptions, windowsOf } from './windows.ts';

/** Takes a user who is inside tmux to the worktree's newest window, or to `window`. False if the user was not moved. */
export async function selectWindow(
  { host, report }: Context,
  worktree: Worktree,
  window = windowsOf(worktree)[0],
): Promise<boolean> {
  // An agent may run `git worktree-switch` to look up a path, which must not change the user's screen.
  if (!window || host.env[LAUNCH_VARIABLE]) return false;
  if (ownSocket(host) !== window.socket) {
    report.hint(`Its agent is in a tmux window: ${attachCommand(window)}`);
    return false;
  }
  if (await isOwnWindow(host, window)) return false;
  if (!(await tmuxSucceeds(host, ['select-window', '-t', window.id]))) return false;
  // Switching matters only if the window is in another tmux session, and fails harmlessly if no client is attached.
  await tmuxSucceeds(host, ['switch-client', '-t', window.id]);
  markVisited(worktree);
  return true;
}

/**
 * Takes the user to the window in which that agent runs, attaching from outside tmux. False if the user was not moved.
 */
export async function joinAgent(context: Context, worktree: Worktree, agent: Agent, stdout?: 1 | 2): Promise<boolean> {
  const { host } = context;
  const window = windowOfAgent(worktree, agent);
  if (!window || !host.interactive || host.env[LAUNCH_VARIABLE]) return false;
  if (ownSocket(host)) return selectWindow(context, worktree, window);
  markVisited(worktree);
  await runInForeground(host, 'tmux', ['-S', window.socket, 'attach', '-t', window.id], { cwd: '/', stdout });
  return true;
}

/** For the picker's popup: goes to the agent's window, else to a pane that is in the worktree, else to a new window. */
export async function showWorktree(context: Context, worktree: Worktree): Promise<void> {
  if (await selectWindow(context, worktree)) return;
  const { host } = context;
  const panes = (await tmux(host, ['list-panes', '-s', '-F', '#{pane_id} #{pane_current_path}'])).split('\n');
  const [pane] = panes.find((line) => line.replace(/^\S+ /, '') === worktree.path)?.split(' ') ?? [];
  if (pane) {
    await tmux(host, ['select-window', '-t', pane]);
    await tmux(host, ['select-pane', '-t', pane]);
  } else {
    await tmux(host, ['new-window', ...windowOptions(worktree)]);
  }
}
