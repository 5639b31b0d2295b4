import type { Host } from '../core/host.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { runProcess } from '../platform/process.ts';
import { type Agent, invocationOf, wordsOf } from './command-line.ts';
import { codexConversations } from './conversations.ts';
import { isKnownAgent, type KnownAgent } from './known.ts';

/** What the user asked of an agent. */
export interface Request {
  prompt?: string;
  args: string[];
}

interface Dialect {
  /** Absent where the prompt is a positional argument. */
  promptFlags?: [usual: string, long: string];
  /** Arguments with which the user has chosen a conversation, or asked for none. */
  choosesConversation: RegExp;
  /** Undefined if the worktree has no conversation. */
  resume(host: Host, worktree: Worktree, agent: Agent, request: Request): Promise<string[] | undefined>;
  /** How it exits when it finds nothing to resume. */
  cannotResume: number[];
}

const DIALECTS: Record<KnownAgent, Dialect> = {
  claude: {
    choosesConversation: /^(-[crhv]|--(continue|resume|session-id|from-pr|help|version))(=|$)/,
    resume: async () => ['--continue'],
    cannotResume: [1],
  },
  codex: {
    choosesConversation: /^(resume|fork|exec|review|-[hV]|--help|--version)$/,
    // After --last, many releases take a prompt for a conversation's id.
    resume: async (host, worktree, _agent, { prompt }) => [
      'resume',
      (prompt && codexConversations(host, worktree.path)[0]) || '--last',
    ],
    cannotResume: [1, 2],
  },
  gemini: {
    promptFlags: ['-i', '--prompt-interactive'],
    choosesConversation: /^(-[rhv]|--(resume|session-id|help|version))(=|$)/,
    resume: async () => ['--resume', 'latest'],
    cannotResume: [1, 42],
  },
  opencode: {
    promptFlags: ['--prompt', '--prompt'],
    choosesConversation: /^(run|attach|-[cshv]|--(continue|session|help|version))(=|$)/,
    resume: resumeOpenCode,
    cannotResume: [1],
  },
};

const SESSION_LIST_MS = 10_000;

export function startArguments(agent: Agent, { prompt, args }: Request): string[] {
  if (!prompt) return args;
  if (!isKnownAgent(agent.name)) return [prompt, ...args];
  const { promptFlags } = DIALECTS[agent.name];
  const looksLikeFlag = prompt.startsWith('-');
  if (promptFlags) return [...args, ...(looksLikeFlag ? [`${promptFlags[1]}=${prompt}`] : [promptFlags[0], prompt])];
  // A flag that takes a list, such as --allowedTools, would swallow a prompt that came straight after it.
  const alone = args.length === 0 && wordsOf(agent.command).length === 1;
  return alone && !looksLikeFlag ? [prompt] : [...args, '--', prompt];
}

/** How to go on with the worktree's last conversation. Undefined if we cannot, or the user's arguments decide. */
export async function resumption(
  host: Host,
  worktree: Worktree,
  agent: Agent,
  request: Request,
): Promise<{ args: string[]; cannotResume: number[] } | undefined> {
  if (!isKnownAgent(agent.name)) return undefined;
  const { choosesConversation, resume, cannotResume } = DIALECTS[agent.name];
  if ([...wordsOf(agent.command), ...request.args].some((word) => choosesConversation.test(word))) return undefined;
  const args = await resume(host, worktree, agent, request);
  return args && { args: [...args, ...startArguments(agent, request)], cannotResume };
}

/** OpenCode's --continue takes the last conversation of any worktree, so it serves only when there is no list. */
async function resumeOpenCode(host: Host, { path }: Worktree, agent: Agent): Promise<string[] | undefined> {
  try {
    const plain = { ...agent, command: agent.program ?? agent.command };
    const [file, args] = invocationOf(plain, ['session', 'list', '--format', 'json']);
    const signal = AbortSignal.any([host.signal, AbortSignal.timeout(SESSION_LIST_MS)]);
    const { status, stdout } = await runProcess(host, file, args, { cwd: path, signal });
    if (status !== 0) return ['--continue'];
    const sessions: { id: string; directory: string; updated: number }[] = JSON.parse(stdout.trim() || '[]');
    const [last] = sessions.filter(({ directory }) => directory === path).sort((a, b) => b.updated - a.updated);
    return last && ['--session', last.id];
  } catch {
    host.signal.throwIfAborted();
    return ['--continue'];
  }
}
