// One turn of an agent with nobody watching.
import { fstatSync, writeSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { withBriefing } from '../../agents/briefing.ts';
import { outsideAnyAgent, programNamed } from '../../agents/known.ts';
import type { HeadlessEvent } from '../../agents/programs/program.ts';
import { rememberHeadless } from '../../agents/resume-record.ts';
import { invocationOf } from '../../agents/shell-command.ts';
import { UNATTENDED_VARIABLE } from '../../agents/variables.ts';
import { bestEffort } from '../../core/failure.ts';
import type { Env } from '../../core/host.ts';
import { listed } from '../../core/text.ts';
import { identify } from '../../platform/processes/liveness.ts';
import { runSupervised } from '../../platform/run/supervised.ts';
import { splitWords } from '../../platform/shell.ts';
import { worktreeEnv } from '../../project/ports.ts';
import { describeEvent, eventIn, readTail } from '../log.ts';
import { LogFollower } from '../log-follower.ts';
import type { ActiveRun } from './active-run.ts';

type Turn = { kind: 'finished' } | { kind: 'failed'; reason: string };

interface AgentExit {
  status: number;
  /** All the agent's events, combined into one. Absent if the agent printed none. */
  events?: HeadlessEvent;
}

const LAST_OUTPUT_BYTES = 4096;
const READ_EVERY_MS = 250;
const LONGEST_REASON = 300;
const MOST_STARTS = 4;

/** Gives the agent a prompt in the run's conversation, or in a new conversation if the agent cannot resume. */
export async function takeTurn(active: ActiveRun, prompt: string, starts = 1): Promise<Turn> {
  const { context, run, agent, log } = active;
  const logStart = fstatSync(log).size;
  const isResuming = !!run.state.conversation;
  const exit = await runAgent(active, prompt);
  const { status, events } = exit;
  // An agent whose output has no events, such as a plain command, has only its exit status to go by.
  if (status === 0 && (!events || events.finished)) return { kind: 'finished' };

  const headless = programNamed(agent.name)?.headless;
  const output = readTail(run.path('log'), LAST_OUTPUT_BYTES, logStart, headless);
  if (!events && starts < MOST_STARTS && headless?.startClash?.test(output)) {
    context.report.info(`${agent.name} clashed with another copy of itself, so it starts again`);
    return takeTurn(active, prompt, starts + 1);
  }
  if (isResuming && !events?.conversation) {
    context.report.info(`${agent.name} could not resume, so it starts a new conversation`);
    run.update({ conversation: undefined });
    return takeTurn(active, prompt);
  }
  return { kind: 'failed', reason: `${agent.name} ${describeFailure(exit, output)}` };
}

function describeFailure({ status, events }: AgentExit, output: string): string {
  if (events?.error) return `failed: ${events.error.slice(0, LONGEST_REASON)}`;
  if (status === 0) {
    const cause = events?.refused?.length ? `, as it was refused ${listed(events.refused)}` : '';
    return `stopped in the middle of its turn${cause}`;
  }
  const lastLine = output.split('\n').at(-1);
  const detail = lastLine ? `: ${lastLine.trim().slice(0, LONGEST_REASON)}` : '';
  return `exited with status ${status}${detail}`;
}

/** Runs the agent once, and follows its events in the log while it works. */
async function runAgent(active: ActiveRun, prompt: string): Promise<AgentExit> {
  const { context, run, agent, worktree, log, onProgress } = active;
  const headless = programNamed(agent.name)?.headless;
  let events: HeadlessEvent | undefined;
  const follower = new LogFollower(run.path('log'), fstatSync(log).size, (line) => {
    const event = eventIn(line, headless);
    if (!event) return;
    events = combine(events, event);
    const activity = describeEvent(event);
    if (activity) onProgress({ activity });
    const { conversation } = event;
    if (!conversation || conversation === run.state.conversation) return;
    run.update({ conversation });
    rememberHeadless(worktree, agent.name, conversation);
  });

  const { args, ...streams } = await commandFor(active, prompt);
  const timer = headless && setInterval(() => bestEffort(() => follower.readMore()), READ_EVERY_MS);
  let status: number;
  try {
    const onStart = (pid: number): void => run.update({ process: identify(pid) });
    const options = { ...streams, cwd: worktree.path, output: log, onStart };
    status = await runSupervised(context.host, ...invocationOf(agent, args), options);
  } finally {
    clearInterval(timer);
    // The agent's last line may lack a newline, and only whole lines are read.
    writeSync(log, '\n');
    while (headless && follower.readMore() && !context.host.signal.aborted) await setImmediate();
    run.update({ process: undefined, refusedTools: union(run.state.refusedTools, events?.refused) });
  }
  context.host.signal.throwIfAborted();
  return { status, events };
}

const union = (a: string[] = [], b: string[] = []): string[] => [...new Set([...a, ...b])];

function combine(before: HeadlessEvent | undefined, event: HeadlessEvent): HeadlessEvent {
  const { conversation = before?.conversation, finished = before?.finished, error = before?.error } = event;
  return { conversation, finished: finished && !event.error, error, refused: union(before?.refused, event.refused) };
}

async function commandFor(active: ActiveRun, prompt: string): Promise<{ args: string[]; input?: string; env: Env }> {
  const { context, run, agent, worktree, branch } = active;
  const userArgs = [...active.options.args];
  // `worktreeEnv` comes first, as it gives the worktree the port that the briefing names.
  const worktreeVariables = await worktreeEnv(context, worktree);
  const briefed = withBriefing(context, worktree, agent, { args: userArgs, prompt });
  const env = {
    ...worktreeVariables,
    ...outsideAnyAgent(),
    ...briefed.env,
    [UNATTENDED_VARIABLE]: branch,
    PWD: worktree.path,
  };
  const headless = programNamed(agent.name)?.headless;
  if (!headless) return { args: [prompt, ...userArgs], env };
  const { editing, choosesPermissions, turn } = headless;
  const hasOwnPermissions = [...splitWords(agent.command), ...userArgs].some((word) => choosesPermissions?.test(word));
  const args = [...briefed.args, ...(hasOwnPermissions ? [] : editing), ...userArgs];
  return { ...turn(briefed.prompt ?? prompt, args, run.state.conversation), env };
}
