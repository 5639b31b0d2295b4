import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { Context } from '../context/context.ts';
import { bestEffort, Failure, toFailure } from '../core/failure.ts';
import { randomId } from '../core/files.ts';
import type { Env, Host } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { nameOf, type Worktree } from '../git/worktrees/worktrees.ts';
import { identify } from '../platform/liveness.ts';
import { findProgram, runInForeground } from '../platform/process.ts';
import { readRecord, updateRecord } from '../state/records.ts';
import { checkoutStatePath, isDamaged, readState, writeState } from '../state/store.ts';
import { type Request, resumption, startArguments } from './arguments.ts';
import { type Agent, invocationOf, parseAgent } from './command-line.ts';
import { KNOWN_AGENTS } from './known.ts';
import { announce } from './sessions/notify.ts';
import { LAUNCH_VARIABLE, markVisited } from './sessions/sessions.ts';
import { changeSessions, isLive, readSessions, type Session } from './sessions/store.ts';
import { joinAgent } from './tmux/windows.ts';

interface LaunchOptions extends Request {
  env: Env;
  stdout?: 1 | 2;
  /** In a window that nobody is watching: the id for its sessions, and what to call once others can see it. */
  detached?: { launch: string; onStart: () => void };
}

/** An agent that gives up later than this has failed for some other reason than having nothing to resume. */
const RESUME_FAILS_WITHIN_MS = 10_000;

const CHOOSE_HINT = `Install one of ${KNOWN_AGENTS.join(', ')}, or name another: git config --global worktree-llm.agent <command>`;

/** The one asked for, else the setting's, else the one last started on the branch, else the first on PATH. */
export function chooseAgent(context: Context, branch: string | undefined, requested?: string): Agent | undefined {
  const { host, repo, settings } = context;
  const named = requested?.trim() || settings.get('agent');
  if (!named) {
    const candidates = [readRecord(repo, branch)?.agent ?? [], KNOWN_AGENTS].flat().map(parseAgent);
    return candidates.find((agent) => mayBeInstalled(host, agent));
  }
  const agent = parseAgent(named);
  if (mayBeInstalled(host, agent)) return agent;
  const source = requested ? '--agent' : 'worktree-llm.agent';
  const message = `${strong(agent.program || named)}, which ${source} names, is not installed`;
  throw new Failure('no_agent', message, { hint: `Install it, add it to PATH, or change ${source}` });
}

/** What to say when `chooseAgent` finds none. */
export function noAgent(): Failure {
  return new Failure('no_agent', 'No coding agent was found on PATH', { hint: CHOOSE_HINT });
}

/** Gives the terminal to the agent, in its last conversation there if it has one. Returns its exit status. */
export async function launchAgent(
  context: Context,
  worktree: Worktree,
  agent: Agent,
  options: LaunchOptions,
): Promise<number> {
  const { host, repo, report } = context;
  const asksNothing = !options.prompt && options.args.length === 0 && !options.detached;
  if (asksNothing && (await joinAgent(context, worktree, agent, options.stdout))) return 0;
  const record = readRecord(repo, worktree.branch);
  const wasHere = noteStart(worktree, record?.agent, agent);
  // Two processes in one conversation would interleave their turns.
  const isHere = readSessions(worktree).sessions.some((session) => session.name === agent.name && isLive(session));
  const resume = wasHere && !isHere ? await resumption(host, worktree, agent, options) : undefined;
  if (worktree.branch) {
    const task = wasHere ? (record?.task ?? options.prompt) : (options.prompt ?? record?.task);
    await updateRecord(repo, worktree.branch, { agent: agent.command, task });
  }
  markVisited(worktree);

  return withSession(context, worktree, agent, options, async (launch) => {
    const env = { ...options.env, [LAUNCH_VARIABLE]: launch };
    const run = (args: string[]): Promise<number> =>
      runInForeground(host, ...invocationOf(agent, args), { cwd: worktree.path, env, stdout: options.stdout });
    if (resume) {
      report.info(`Resuming ${strong(agent.name)} in ${nameOf(worktree)}`);
      const started = Date.now();
      const status = await run(resume.args);
      if (!resume.cannotResume.includes(status) || Date.now() - started > RESUME_FAILS_WITHIN_MS) return status;
      report.info(`${strong(agent.name)} could not resume, so it starts a new conversation`);
    } else {
      report.info(`Starting ${isHere ? 'another ' : ''}${strong(agent.name)} in ${nameOf(worktree)}`);
    }
    return run(startArguments(agent, options));
  });
}

/** Returns whether the agent was started here before. A branch's record names the `last`, and none after a landing. */
function noteStart(worktree: Worktree, last: string | undefined, { name }: Agent): boolean {
  const path = checkoutStatePath(worktree, 'started.json');
  const isAfresh = worktree.branch !== undefined && last === undefined;
  const stored = isAfresh || isDamaged(path) ? [] : (readState<{ names: string[] }>(path)?.names ?? []);
  const names = last === undefined ? stored : [...stored, parseAgent(last).name];
  bestEffort(() => writeState(path, { names: [...new Set([...names, name])] }));
  return names.includes(name);
}

/** Shows the agent as at work in the worktree while `run` lasts. */
async function withSession(
  { host, report }: Context,
  worktree: Worktree,
  { name }: Agent,
  { detached }: LaunchOptions,
  run: (launch: string) => Promise<number>,
): Promise<number> {
  const launch = detached?.launch ?? randomId();
  // The agent's exit status matters more than our notes on it.
  const note = (change: (sessions: Session[]) => Session[]): Promise<void> =>
    changeSessions(host, worktree, change).catch((error) =>
      report.warn(`Could not record the agent's state: ${toFailure(error).message}`),
    );
  const now = Date.now();
  await note((sessions) => [...sessions, { name, launch, process: identify(), state: 'busy', since: now, heard: now }]);
  host.signal.throwIfAborted();
  detached?.onStart();

  const status = await run(launch);
  // Past 128 it was signalled, as when its window is closed.
  const isNews = detached && status <= 128;
  await note((sessions) =>
    sessions.flatMap((session): Session | [] => {
      if (session.launch !== launch) return session;
      if (!isNews || session.state === 'idle') return [];
      if (session.state === 'done') return { ...session, process: undefined };
      announce(host, worktree.path, name, 'done');
      return { ...session, process: undefined, state: 'done', since: Date.now() };
    }),
  );
  return status;
}

/** What only the shell can tell, or what lies in the worktree, is found out by starting it. */
function mayBeInstalled(host: Host, { program }: Agent): boolean {
  if (program === undefined) return true;
  if (program.includes('/')) return !isAbsolute(program) || existsSync(program);
  return findProgram(host, program) !== undefined;
}
