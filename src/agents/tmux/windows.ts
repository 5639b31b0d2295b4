import { mkdtempSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../../context/context.ts';
import { os } from '../../core/builtins.ts';
import { Failure } from '../../core/failure.ts';
import { randomId, statOf } from '../../core/files.ts';
import type { Env, Host } from '../../core/host.ts';
import { printable, shellQuote, strong } from '../../core/text.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { identify, isAlive, type ProcessIdentity } from '../../platform/liveness.ts';
import { findProgram, runInForeground, startHelper } from '../../platform/process.ts';
import { withLock } from '../../state/lock.ts';
import { checkoutStatePath, readStates, userStatePath, writeState } from '../../state/store.ts';
import type { AgentRequest } from '../arguments.ts';
import type { Agent } from '../command-line.ts';
import { isLive, readSessions } from '../sessions/session-file.ts';
import { markVisited } from '../sessions/status.ts';
import { LAUNCH_VARIABLE, OUTSIDE_ANY_AGENT } from '../variables.ts';
import { literal, ownSocket, tmux, tmuxSucceeds } from './server.ts';

interface WindowAddress {
  socket: string;
  /** Such as `@3`. */
  id: string;
}

/**
 * A window that `--detach` made. A new tmux server reuses ids, so the record holds only while the window's process
 * lives.
 */
interface AgentWindow extends WindowAddress {
  process: ProcessIdentity;
  agent: string;
  /** The `launch` of the sessions that run in the window. */
  launch: string;
}

/** What a new window is to run. It goes by a private file, as a command line would show the user's keys to `ps`. */
export interface WindowRequest extends AgentRequest {
  path: string;
  agent: Agent;
  env: Env;
  launch: string;
}

const POLL_MS = 20;
const WINDOW_FACTS = '#{window_id} #{pane_pid} #{socket_path}';

/** Call this before anything is made for `--detach`. */
export function requireTmux(host: Host): void {
  if (findProgram(host, 'tmux')) return;
  const hint = 'Install tmux, or leave out --detach';
  throw new Failure('program_not_found', `--detach needs ${strong('tmux')}, which was not found`, { hint });
}

/** Starts the agent in a window of its own, and returns its id once other commands can see the agent. */
export async function openAgentWindow(
  context: Context,
  worktree: Worktree,
  agent: Agent,
  { prompt, args, env }: AgentRequest & { env: Env },
): Promise<{ window: string }> {
  const { host, report } = context;
  requireTmux(host);
  const open = prompt || args.length > 0 ? undefined : windowOfAgent(worktree, agent);
  const window =
    open ??
    (await startWindow(context, worktree, {
      path: worktree.path,
      agent,
      prompt,
      args,
      env: { ...host.env, ...env, ...OUTSIDE_ANY_AGENT },
      launch: randomId(),
    }));
  const name = strong(nameOf(worktree));
  if (open) report.info(`${name} already has a tmux window`);
  else report.done(`Started ${agent.name} in the tmux window ${name}`);
  const inside = ownSocket(host) === window.socket;
  const command = inside ? `git worktree-switch ${shellQuote(nameOf(worktree))}` : attachCommand(window);
  report.hint(`To go there, run ${command}`);
  return { window: window.id };
}

/** Takes a user who is inside tmux to the worktree's window. False if that did not move them. */
export async function selectWindow(
  { host, report }: Context,
  worktree: Worktree,
  window = windowsOf(worktree)[0],
): Promise<boolean> {
  // An agent that looks up a path must not pull the user's screen away.
  if (!window || host.env[LAUNCH_VARIABLE]) return false;
  if (ownSocket(host) !== window.socket) {
    report.hint(`Its agent is in a tmux window: ${attachCommand(window)}`);
    return false;
  }
  if ((await isOwnWindow(host, window)) || !(await tmuxSucceeds(host, ['select-window', '-t', window.id])))
    return false;
  // This matters only if the window is in another session, and fails if no client is attached.
  await tmuxSucceeds(host, ['switch-client', '-t', window.id]);
  markVisited(worktree);
  return true;
}

/** Takes the user to the window in which that agent runs, attaching if they are outside tmux. False if it did not. */
export async function joinAgent(context: Context, worktree: Worktree, agent: Agent, stdout?: 1 | 2): Promise<boolean> {
  const { host } = context;
  const window = windowOfAgent(worktree, agent);
  if (!window || !host.interactive || host.env[LAUNCH_VARIABLE]) return false;
  if (ownSocket(host)) return selectWindow(context, worktree, window);
  markVisited(worktree);
  await runInForeground(host, 'tmux', ['-S', window.socket, 'attach', '-t', window.id], { cwd: '/', stdout });
  return true;
}

/** From the picker's popup: goes to the agent's window, else to a pane that is in the worktree, else to a new one. */
export async function showWorktree(context: Context, worktree: Worktree): Promise<void> {
  if (await selectWindow(context, worktree)) return;
  const { host } = context;
  const panes = (await tmux(host, ['list-panes', '-s', '-F', '#{pane_id} #{pane_current_path}'])).split('\n');
  const [pane] = panes.find((line) => line.replace(/^\S+ /, '') === worktree.path)?.split(' ') ?? [];
  if (!pane) await tmux(host, ['new-window', ...placeFor(worktree)]);
  else for (const command of ['select-window', 'select-pane']) await tmux(host, [command, '-t', pane]);
}

/**
 * Whether the worktree has a `--detach` window and no agent outside one, so that its removal leaves no agent behind.
 */
export function runsOnlyInWindows(worktree: Worktree): boolean {
  const launches = windowsOf(worktree).map(({ launch }) => launch);
  return launches.length > 0 && liveLaunches(worktree).every((launch) => launch && launches.includes(launch));
}

/** The window in which that agent is still running. */
function windowOfAgent(worktree: Worktree, { name }: Agent): AgentWindow | undefined {
  return windowsOf(worktree).find(({ agent, launch }) => agent === name && liveLaunches(worktree).includes(launch));
}

/** Reads the worktree's windows now, while its state exists. The function that it returns closes them. */
export function prepareToCloseWindows({ host }: Context, worktree: Worktree): () => void {
  const windows = windowsOf(worktree);
  return () => {
    for (const window of windows)
      startHelper(host, 'tmux-close', [JSON.stringify({ window, caller: identify() })], { cwd: '/' });
  };
}

/** Lets a command that was typed in the window finish first. */
export async function closeWindow(host: Host, window: AgentWindow, caller: ProcessIdentity): Promise<void> {
  if (await isOwnWindow(host, window)) while (isAlive(caller)) await sleep(POLL_MS, undefined, { signal: host.signal });
  if (isAlive(window.process)) await tmuxSucceeds(host, ['kill-window', '-t', window.id], window.socket);
}

/** The worktree's live windows, newest first. */
export function windowsOf(worktree: Worktree): AgentWindow[] {
  return readStates<AgentWindow>(checkoutStatePath(worktree, 'windows'))
    .filter((window) => isAlive(window.process))
    .sort((a, b) => Number(b.id.slice(1)) - Number(a.id.slice(1)));
}

function liveLaunches(worktree: Worktree): (string | undefined)[] {
  return readSessions(worktree)
    .sessions.filter(isLive)
    .map(({ launch }) => launch);
}

async function isOwnWindow(host: Host, { socket, id }: AgentWindow): Promise<boolean> {
  const pane = host.env.TMUX_PANE;
  if (!pane || ownSocket(host) !== socket) return false;
  return (await tmux(host, ['display-message', '-p', '-t', pane, '#{window_id}']).catch(() => undefined)) === id;
}

function placeFor(worktree: Worktree): string[] {
  return ['-n', literal(printable(nameOf(worktree))), '-c', literal(worktree.path)];
}

function attachCommand({ socket, id }: WindowAddress): string {
  return `tmux ${basename(socket) === 'default' ? '' : `-S ${shellQuote(socket)} `}attach -t ${id}`;
}

async function startWindow(context: Context, worktree: Worktree, request: WindowRequest): Promise<WindowAddress> {
  const { host } = context;
  const directory = mkdtempSync(join(os().tmpdir(), 'git-worktree-llm-'));
  const file = join(directory, 'request.json');
  try {
    writeState(file, request);
    const program = [process.execPath, join(host.packageRoot, 'bin', 'git-worktree--helper'), 'agent-window', file];
    const answer = await newWindow(context, ['-d', '-P', '-F', WINDOW_FACTS, ...placeFor(worktree), ...program]);
    const [, id = '', pid, socket = ''] = /^(\S+) (\d+) (.*)$/s.exec(answer) ?? [];
    const pane = identify(Number(pid));
    const window = pane && { socket, id, process: pane, agent: request.agent.name, launch: request.launch };
    if (window) writeState(checkoutStatePath(worktree, 'windows', `${id.slice(1)}.json`), window);
    // The window deletes the file when the agent is on record.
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
    const session = basename(repo.root).replace(/[^\w-]/g, '_');
    const exists = await tmuxSucceeds(host, ['has-session', '-t', `=${session}`]);
    return tmux(host, [...(exists ? ['new-window', '-t', `=${session}:`] : ['new-session', '-s', session]), ...args]);
  });
}
