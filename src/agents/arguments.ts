import type { Host } from '../core/host.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { type Agent, wordsOf } from './command-line.ts';
import { programNamed } from './known.ts';

/** What the user asked of an agent. */
export interface Request {
  prompt?: string;
  args: string[];
}

export function startArguments(agent: Agent, { prompt, args }: Request): string[] {
  if (!prompt) return args;
  const program = programNamed(agent.name);
  if (!program) return [prompt, ...args];
  const { promptFlags } = program;
  const looksLikeFlag = prompt.startsWith('-');
  if (promptFlags) return [...args, ...(looksLikeFlag ? [`${promptFlags[1]}=${prompt}`] : [promptFlags[0], prompt])];
  // A flag that takes a list, such as --allowedTools, would swallow a prompt that came straight after it.
  const alone = args.length === 0 && wordsOf(agent.command).length === 1;
  return alone && !looksLikeFlag ? [prompt] : [...args, '--', prompt];
}

/** How to go on with the worktree's last conversation. Undefined if there is none, or the user's arguments decide. */
export async function resumption(
  host: Host,
  worktree: Worktree,
  agent: Agent,
  request: Request,
): Promise<{ args: string[]; cannotResume: number[] } | undefined> {
  const program = programNamed(agent.name);
  if (!program) return undefined;
  const { choosesConversation, resume, cannotResume } = program;
  if ([...wordsOf(agent.command), ...request.args].some((word) => choosesConversation.test(word))) return undefined;
  const args = await resume({ host, worktree, agent, prompt: request.prompt });
  return args && { args: [...args, ...startArguments(agent, request)], cannotResume };
}
