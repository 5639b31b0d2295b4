// The words that an interactive agent is started with.
import type { Context } from '../context/context.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { splitWords, unquote } from '../platform/shell.ts';
import { programNamed } from './known.ts';
import type { AgentStart } from './programs/program.ts';
import type { Agent } from './shell-command.ts';

/** What the user asked of an agent. */
export interface AgentRequest {
  prompt?: string;
  args: readonly string[];
}

export function agentStart(
  { host, repo }: Context,
  worktree: Worktree,
  agent: Agent,
  { prompt, args }: AgentRequest,
): AgentStart {
  const userWords = [...splitWords(agent.command).map(unquote), ...args];
  return { host, root: repo.root, worktree, agent, prompt, userWords };
}

/** The user's arguments and prompt, with `options` added before any `--`. */
export function startArguments(agent: Agent, { prompt, args }: AgentRequest, options: readonly string[]): string[] {
  const words = prompt ? withPrompt(agent, args, prompt) : args;
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  return [...words.slice(0, end), ...options, ...words.slice(end)];
}

function withPrompt(agent: Agent, args: readonly string[], prompt: string): string[] {
  const program = programNamed(agent.name);
  if (!program) return [prompt, ...args];
  const { promptFlags } = program;
  const looksLikeFlag = prompt.startsWith('-');
  if (promptFlags) return [...args, ...(looksLikeFlag ? [`${promptFlags[1]}=${prompt}`] : [promptFlags[0], prompt])];
  // A flag that takes a list, such as --allowedTools, would swallow a prompt that came straight after it.
  const isOnlyArgument = args.length === 0 && splitWords(agent.command).length === 1;
  return isOnlyArgument && !looksLikeFlag ? [prompt] : [...args, '--', prompt];
}
