// Starts or resumes an agent in the user's terminal.
import type { Context } from '../context/context.ts';
import type { Env } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { nameOf, type Worktree } from '../git/worktrees/worktrees.ts';
import { runInForeground } from '../platform/run/run-program.ts';
import { readRecord, updateRecord } from '../state/records.ts';
import { withBriefing } from './briefing.ts';
import { programNamed } from './known.ts';
import { type AgentRequest, agentStart, startArguments } from './prompt-and-flags.ts';
import { forgetHeadless, headlessConversation, noteStart } from './resume-record.ts';
import { type Detached, withInteractiveSession } from './sessions/interactive.ts';
import { isLive, readSessions } from './sessions/session-file.ts';
import { markVisited } from './sessions/status.ts';
import { type Agent, invocationOf } from './shell-command.ts';
import { joinAgent } from './tmux/go-to-window.ts';
import { LAUNCH_VARIABLE } from './variables.ts';

interface LaunchOptions extends AgentRequest {
  env: Env;
  stdout?: 1 | 2;
  detached?: Detached;
}

/** An agent that has nothing to resume exits within this time. A later failure has another cause. */
const RESUME_FAILS_WITHIN_MS = 10_000;

/** Runs the agent in the worktree, resuming its last conversation there if any. Returns the agent's exit status. */
export async function launchAgent(
  context: Context,
  worktree: Worktree,
  agent: Agent,
  options: LaunchOptions,
): Promise<number> {
  const { host, report } = context;
  const asksNothing = !options.prompt && options.args.length === 0 && !options.detached;
  if (asksNothing && (await joinAgent(context, worktree, agent, options.stdout))) return 0;
  const ranHereBefore = await recordStart(context, worktree, agent, options.prompt);
  markVisited(worktree);

  const program = programNamed(agent.name);
  const start = agentStart(context, worktree, agent, options);
  // Two processes in one conversation would interleave their turns.
  const isRunning = readSessions(worktree).sessions.some((session) => session.name === agent.name && isLive(session));
  const userChoseConversation = start.userWords.some((word) => program?.choosesConversation.test(word));
  const resumes = ranHereBefore && !isRunning && !userChoseConversation;
  const [resumption, interactiveOptions = []] = await Promise.all([
    resumes ? program?.resume(start, headlessConversation(worktree, agent.name)) : undefined,
    program?.interactiveOptions?.(start),
  ]);

  return withInteractiveSession(context, start, options.detached, async (launch) => {
    const run = (leading: string[], userPrompt: string | undefined): Promise<number> => {
      const { prompt, ...briefed } = withBriefing(context, worktree, agent, { ...options, prompt: userPrompt });
      const rest = startArguments(agent, { ...options, prompt }, [...interactiveOptions, ...briefed.args]);
      const env = { ...options.env, ...briefed.env, [LAUNCH_VARIABLE]: launch };
      const streams = { cwd: worktree.path, env, stdout: options.stdout };
      return runInForeground(host, ...invocationOf(agent, [...leading, ...rest]), streams);
    };
    if (resumption) {
      report.info(`Resuming ${strong(agent.name)} in ${nameOf(worktree)}`);
      const started = Date.now();
      const status = await run(resumption.args, resumption.prompt ?? options.prompt);
      const couldNotResume = program?.cannotResume.includes(status) && Date.now() - started <= RESUME_FAILS_WITHIN_MS;
      if (!couldNotResume) return status;
      report.info(`${strong(agent.name)} could not resume, so it starts a new conversation`);
    } else {
      report.info(`Starting ${isRunning ? 'another ' : ''}${strong(agent.name)} in ${nameOf(worktree)}`);
    }
    forgetHeadless(worktree, agent.name);
    return run([], options.prompt);
  });
}

/**
 * Notes the agent and its task in the branch's record. Returns whether the agent was started in the worktree before.
 */
async function recordStart({ repo }: Context, worktree: Worktree, agent: Agent, prompt?: string): Promise<boolean> {
  const record = readRecord(repo, worktree.branch);
  const ranHereBefore = noteStart(worktree, record?.agent, agent.name);
  const task = ranHereBefore ? (record?.task ?? prompt) : (prompt ?? record?.task);
  if (worktree.branch) await updateRecord(repo, worktree.branch, { agent: agent.command, task });
  return ranHereBefore;
}
