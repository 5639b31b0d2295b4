// OpenCode. The plugin that reports its state is ../opencode-plugin.entry.ts.
import { join } from 'node:path';
import { writeAtomically } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { xdgDirectory } from '../../platform/paths.ts';
import { checkoutStatePath } from '../../state/store.ts';
import { agentsStartedIn } from '../resume-record.ts';
import { askProgram } from './ask-program.ts';
import {
  type AgentProgram,
  type AgentStart,
  type HeadlessEvent,
  modelFlag,
  type Resumption,
  type StartAdditions,
} from './program.ts';
import { parseJsonSettings } from './settings-files.ts';

const BRIEFING_FILE = 'worktree-briefing.md';

const directory = (host: Host): string => join(xdgDirectory(host, 'CONFIG'), 'opencode');

export const opencode: AgentProgram = {
  directory,
  skillsDirectory: (host) => join(directory(host), 'skills'),
  projectSkills: '.agents/skills',
  coauthor: 'opencode <noreply@opencode.ai>',

  promptFlags: ['--prompt', '--prompt'],
  choosesConversation: /^(run|attach|-[cshv]|--(continue|session|help|version))(=|$)/,
  resume,
  cannotResume: [1],

  brief,

  headless: {
    editing: [],
    turn: (prompt, args, conversation) => ({
      args: ['run', '--format', 'json', ...args, ...(conversation ? ['--session', conversation] : [])],
      // Given the prompt as an argument, OpenCode would put it in quotation marks and escape those inside it.
      input: prompt,
    }),
    read: readEvent,
    // OpenCode processes that start together race to create the tables of their shared database.
    startClash: /Failed query|database is locked/,
  },
  dialog: /Permission required[\s\S]*Allow once/,

  hooks: {
    kind: 'plugin',
    file: 'plugins/git-worktree-llm.js',
    source: 'dist/opencode-plugin.mjs',
    activation: 'Restart opencode to use them',
  },

  // OpenCode ties a conversation to a directory, and an import ties the copy to the current directory.
  keepConversations(_host, worktree, destination) {
    if (!agentsStartedIn(worktree).includes('opencode')) return undefined;
    const command = `cd ${shellQuote(destination)} && opencode export | opencode import /dev/stdin`;
    return `To choose a conversation to go on with there, run ${strong(command)}`;
  },

  // Given a title, OpenCode asks no model to write a title. A database in memory keeps no conversation.
  textCall: ({ model, prompt }) => ({
    args: ['run', '--pure', '--format', 'json', '--title', 'git', ...modelFlag(model)],
    env: { OPENCODE_PERMISSION: '{"*":"deny"}', OPENCODE_DB: ':memory:' },
    input: prompt,
    read: readEvent,
  }),
};

/** OpenCode's --continue takes the last conversation of any worktree, so it is used only if no list can be had. */
async function resume(start: AgentStart): Promise<Resumption | undefined> {
  // Only the minimal interface sends a prompt to a conversation that exists. The full interface drops the prompt.
  const mini = start.prompt ? ['--mini'] : [];
  const answer = await askProgram(start, ['session', 'list', '--format', 'json']);
  const sessions = answer === undefined ? undefined : parseJsonSettings<OpenCodeSession[]>(answer.trim() || '[]');
  if (!Array.isArray(sessions)) return { args: [...mini, '--continue'] };
  const [last] = sessions
    .filter(({ directory }) => directory === start.worktree.path)
    .sort((a, b) => b.updated - a.updated);
  return last && { args: [...mini, '--session', last.id] };
}

interface OpenCodeSession {
  id: string;
  directory: string;
  updated: number;
}

/** OpenCode adds the `instructions` in this variable to those of its files. */
function brief({ host, worktree }: AgentStart, briefing: string): StartAdditions | undefined {
  const config = parseJsonSettings<{ instructions?: string[] }>(host.env.OPENCODE_CONFIG_CONTENT || '{}');
  if (!config) return undefined;
  const file = checkoutStatePath(worktree, BRIEFING_FILE);
  writeAtomically(file, briefing);
  // An agent that another agent starts inherits the variable, which names the other agent's briefing.
  const own = (config.instructions ?? []).filter((path) => !path.endsWith(BRIEFING_FILE));
  return { env: { OPENCODE_CONFIG_CONTENT: JSON.stringify({ ...config, instructions: [...own, file] }) } };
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
  // After a refused tool, OpenCode exits in the middle of its turn, with the reason "tool-calls".
  if (type === 'step_finish') return { conversation, finished: reason === 'stop' };
  if (type === 'text') return { conversation, said: `${text}\n` };
  if (!tool) return { conversation };
  const subject = state?.input?.command ?? state?.input?.filePath;
  return { conversation, tool: { name: tool, subject }, refused: REFUSAL.test(state?.error ?? '') ? [tool] : [] };
}
