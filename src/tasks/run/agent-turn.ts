// One turn of an agent with nobody watching.
import { fstatSync, writeSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { withBriefing } from '../../agents/briefing.ts';
import { invocationOf } from '../../agents/command-line.ts';
import { outsideAnyAgent, programNamed } from '../../agents/known.ts';
import type { HeadlessEvent } from '../../agents/programs/program.ts';
import { rememberHeadless } from '../../agents/resume-record.ts';
import { UNATTENDED_VARIABLE } from '../../agents/variables.ts';
import { bestEffort } from '../../core/failure.ts';
import type { Env } from '../../core/host.ts';
import { listed } from '../../core/text.ts';
import { identify } from '../../platform/processes/liveness.ts';
import { runTethered } from '../../platform/run/supervised.ts';
import { splitWords } from '../../platform/shell.ts';
import { worktreeEnv } from '../../project/ports.ts';
import { describeEvent, eventIn, readTail } from '../log.ts';
import { LogFollower } from '../log-follower.ts';
import type { ActiveRun } from './active-run.ts';

type Turn = { kind: 'finished' } | { kind: 'failed'; reason: string };

const READ_EVERY_MS = 250;
const LONGEST_REASON = 300;
const MOST_STARTS = 4;

/** Goes on with the run's conversation, or starts one if the agent no longer has it. */
export async function takeTurn(active: ActiveRun, prompt: string, starts = 1): Promise<Turn> {
  const { context, run, agent, log } = active;
  const start = fstatSync(log).size;
  const resumed = run.state.conversation;
  const { status, heard } = await runAgent(active, prompt);
  // An agent whose output has no events, such as a plain command, has only its exit status to go by.
  if (status === 0 && (!heard || heard.finished)) return { kind: 'finished' };
  const headless = programNamed(agent.name)?.headless;
  const output = readTail(run.path('log'), 4096, start, headless);
  if (!heard && starts < MOST_STARTS && headless?.startClash?.test(output)) {
    context.report.info(`${agent.name} clashed with another copy of itself, so it starts again`);
    return takeTurn(active, prompt, starts + 1);
  }
  if (resumed && !heard?.conversation) {
    context.report.info(`${agent.name} could not resume, so it starts a new conversation`);
    run.update({ conversation: undefined });
    return takeTurn(active, prompt);
  }
  if (heard?.error) return { kind: 'failed', reason: `${agent.name} failed: ${heard.error.slice(0, LONGEST_REASON)}` };
  if (status === 0) {
    const cause = heard?.refused?.length ? `, as it was refused ${listed(heard.refused)}` : '';
    return { kind: 'failed', reason: `${agent.name} stopped in the middle of its turn${cause}` };
  }
  const lastWords = output.split('\n').at(-1);
  const detail = lastWords ? `: ${lastWords.trim().slice(0, LONGEST_REASON)}` : '';
  return { kind: 'failed', reason: `${agent.name} exited with status ${status}${detail}` };
}

/** `heard` sums up the agent's events. */
async function runAgent(active: ActiveRun, prompt: string): Promise<{ status: number; heard?: HeadlessEvent }> {
  const { context, run, agent, worktree, log, onProgress } = active;
  const headless = programNamed(agent.name)?.headless;
  let heard: HeadlessEvent | undefined;
  const reader = new LogFollower(run.path('log'), fstatSync(log).size, (line) => {
    const event = eventIn(line, headless);
    if (!event) return;
    heard = sumOf(heard, event);
    const activity = describeEvent(event);
    if (activity) onProgress({ activity });
    const { conversation } = event;
    if (!conversation || conversation === run.state.conversation) return;
    run.update({ conversation });
    rememberHeadless(worktree, agent.name, conversation);
  });

  const { args, ...streams } = await commandFor(active, prompt);
  const timer = headless && setInterval(() => bestEffort(() => reader.readMore()), READ_EVERY_MS);
  let status: number;
  try {
    const onStart = (pid: number): void => run.update({ process: identify(pid) });
    const options = { ...streams, cwd: worktree.path, output: log, onStart };
    status = await runTethered(context.host, ...invocationOf(agent, args), options);
  } finally {
    clearInterval(timer);
    // The last line may lack its end.
    writeSync(log, '\n');
    while (headless && reader.readMore() && !context.host.signal.aborted) await setImmediate();
    run.update({ process: undefined, refusedTools: union(run.state.refusedTools, heard?.refused) });
  }
  context.host.signal.throwIfAborted();
  return { status, heard };
}

const union = (a: string[] = [], b: string[] = []): string[] => [...new Set([...a, ...b])];

function sumOf(before: HeadlessEvent | undefined, event: HeadlessEvent): HeadlessEvent {
  const { conversation = before?.conversation, finished = before?.finished, error = before?.error } = event;
  return { conversation, finished: finished && !event.error, error, refused: union(before?.refused, event.refused) };
}

async function commandFor(active: ActiveRun, prompt: string): Promise<{ args: string[]; input?: string; env: Env }> {
  const { context, run, agent, worktree, branch } = active;
  const userArgs = [...active.options.args];
  // This gives the worktree its port, which the briefing names, so it comes first.
  const own = await worktreeEnv(context, worktree);
  const extras = withBriefing(context, worktree, agent, { args: userArgs, prompt });
  const env = { ...own, ...outsideAnyAgent(), ...extras.env, [UNATTENDED_VARIABLE]: branch, PWD: worktree.path };
  const headless = programNamed(agent.name)?.headless;
  if (!headless) return { args: [prompt, ...userArgs], env };
  const { editing, choosesPermissions, turn } = headless;
  const hasOwn = [...splitWords(agent.command), ...userArgs].some((word) => choosesPermissions?.test(word));
  const args = [...extras.args, ...(hasOwn ? [] : editing), ...userArgs];
  return { ...turn(extras.prompt ?? prompt, args, run.state.conversation), env };
}
