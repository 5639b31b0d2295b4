// OpenCode. The plugin that reports its state is ../opencode-plugin.entry.ts.
import { join } from 'node:path';
import { type Host, xdgDirectory } from '../../core/host.ts';
import { runProcess } from '../../platform/process.ts';
import { invocationOf } from '../command-line.ts';
import { type AgentProgram, type AgentStart, type HeadlessEvent, modelFlag } from './program.ts';

const SESSION_LIST_MS = 10_000;

const directory = (host: Host): string => join(xdgDirectory(host, 'CONFIG'), 'opencode');

export const opencode: AgentProgram = {
  directory,
  skillsDirectory: (host) => join(directory(host), 'skills'),
  coauthor: 'opencode <noreply@opencode.ai>',

  promptFlags: ['--prompt', '--prompt'],
  choosesConversation: /^(run|attach|-[cshv]|--(continue|session|help|version))(=|$)/,
  resume,
  cannotResume: [1],

  headless: {
    editing: [],
    turn: (prompt, args, conversation) => ({
      args: ['run', '--format', 'json', ...args, ...(conversation ? ['--session', conversation] : [])],
      // As an argument, the prompt would reach the model in quotation marks, with its own escaped.
      input: prompt,
    }),
    read: readEvent,
  },

  hooks: {
    kind: 'plugin',
    file: 'plugins/git-worktree-llm.js',
    source: 'dist/opencode-plugin.mjs',
    activation: 'Restart opencode to use them',
  },

  textCall: (model) => ({ args: ['run', '--pure', ...modelFlag(model)], env: { OPENCODE_PERMISSION: '{"*":"deny"}' } }),
};

/** OpenCode's --continue takes the last conversation of any worktree, so it serves only when there is no list. */
async function resume({ host, worktree: { path }, agent }: AgentStart): Promise<string[] | undefined> {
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

interface OpenCodeEvent {
  type?: string;
  sessionID?: string;
  error?: { name?: string; data?: { message?: string } };
  part?: {
    text?: string;
    reason?: string;
    tool?: string;
    state?: { error?: string; input?: { command?: string; filePath?: string } };
  };
}

const REFUSAL = /^The user (rejected permission|has specified a rule)/;

function readEvent({ type, sessionID: conversation, error, part = {} }: OpenCodeEvent): HeadlessEvent {
  const { text, reason, tool, state } = part;
  if (type === 'error') return { conversation, error: error?.data?.message ?? error?.name ?? type };
  // After a refused tool it exits in the middle of its turn, with the reason "tool-calls".
  if (type === 'step_finish') return { conversation, finished: reason === 'stop' };
  if (type === 'text') return { conversation, said: `${text}\n` };
  if (!tool) return { conversation };
  const subject = state?.input?.command ?? state?.input?.filePath;
  return { conversation, tool: { name: tool, subject }, refused: REFUSAL.test(state?.error ?? '') ? [tool] : [] };
}
