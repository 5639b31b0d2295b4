// `git worktree-llm --detach`: starts an agent in a tmux window of its own.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import type { Env, Host } from '../../core/host.ts';
import { randomId } from '../../core/ids.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { identify, isAlive } from '../../platform/processes/liveness.ts';
import { findProgram } from '../../platform/run/find-program.ts';
import { helperPath } from '../../platform/run/helper.ts';
import { withLock } from '../../state/lock.ts';
import { repositoryName } from '../../state/repositories.ts';
import { userStatePath, writeState } from '../../state/store.ts';
import { outsideAnyAgent } from '../known.ts';
import type { AgentRequest } from '../prompt-and-flags.ts';
import type { Agent } from '../shell-command.ts';
import { ownSocket, tmux, tmuxSucceeds } from './server.ts';
import { attachCommand, recordWindow, type WindowAddress, windowOfAgent, windowOptions } from './windows.ts';

/**
 * What a new window is to run. The request is passed in a private file, as a command line would show the keys in `env`
 * to `ps`.
 */
export interface WindowRequest extends AgentRequest {
  path: string;
  agent: Agent;
  env: Env;
  launch: string;
}

const POLL_MS = 20;
const WINDOW_FORMAT = '#{window_id} #{pane_pid} #{socket_path}';

/** Call this before a worktree is made for `--detach`. */
export function requireTmux(host: Host): void {
  if (findProgram(host, 'tmux')) return;
  const hint = 'Install tmux, or leave out --detach';
  throw new Failure('program_not_found', `--detach needs ${strong('tmux')}, which was not found`, { hint });
}

/**
 * Starts the agent in a new window, and returns the window's id once other commands can see the agent. Without a prompt
 * or arguments, a window in which that agent already runs is used instead.
 */
export async function openAgentWindow(
  context: Context,
  worktree: Worktree,
  agent: Agent,
  { prompt, args, env }: AgentRequest & { env: Env },
): Promise<{ window: string }> {
  const { host, report } = context;
  requireTmux(host);
  const name = nameOf(worktree);
  let window: WindowAddress | undefined = prompt || args.length > 0 ? undefined : windowOfAgent(worktree, agent);
  if (window) {
    report.info(`${strong(name)} already has a tmux window`);
  } else {
    const request = { path: worktree.path, agent, prompt, args, launch: randomId() };
    window = await startWindow(context, worktree, { ...request, env: { ...host.env, ...env, ...outsideAnyAgent() } });
    report.done(`Started ${agent.name} in the tmux window ${strong(name)}`);
  }
  const command = ownSocket(host) === window.socket ? `git worktree-switch ${shellQuote(name)}` : attachCommand(window);
  report.hint(`To go there, run ${command}`);
  return { window: window.id };
}

async function startWindow(context: Context, worktree: Worktree, request: WindowRequest): Promise<WindowAddress> {
  const { host } = context;
  const directory = mkdtempSync(join(tmpdir(), 'git-worktree-llm-'));
  const file = join(directory, 'request.json');
  try {
    writeState(file, request);
    const program = [process.execPath, helperPath(host), 'agent-window', file];
    const answer = await newWindow(context, ['-d', '-P', '-F', WINDOW_FORMAT, ...windowOptions(worktree), ...program]);
    const [, id = '', pid, socket = ''] = /^(\S+) (\d+) (.*)$/s.exec(answer) ?? [];
    const pane = identify(Number(pid));
    if (pane) recordWindow(worktree, { socket, id, process: pane, agent: request.agent.name, launch: request.launch });
    // The helper in the window deletes the request once it has recorded the agent's session.
    while (pane && isAlive(pane) && statOf(file)) await sleep(POLL_MS, undefined, { signal: host.signal });
    if (!statOf(file)) return { socket, id };
    const hint = 'To see why, run the same command without --detach';
    throw new Failure('tmux_failed', `${strong(request.agent.name)} did not start in its tmux window`, { hint });
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

/** Opens a window in the user's tmux session, or outside tmux in a session named for the repository. */
function newWindow({ host, repo }: Context, args: string[]): Promise<string> {
  // Commands that run together would race for a window's number, or to start the session.
  return withLock(host, userStatePath(host, 'locks', 'tmux'), async () => {
    if (ownSocket(host)) return tmux(host, ['new-window', ...args]);
    const session = repositoryName(repo.root).replace(/[^\w-]/g, '_');
    const exists = await tmuxSucceeds(host, ['has-session', '-t', `=${session}`]);
    return tmux(host, [...(exists ? ['new-window', '-t', `=${session}:`] : ['new-session', '-s', session]), ...args]);
  });
}
