// Google's Gemini CLI.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Host, homeDirectory } from '../../core/host.ts';
import { type AgentProgram, type HeadlessEvent, modelFlag, subscribe } from './program.ts';

const directory = (host: Host): string => join(host.env.GEMINI_CLI_HOME || homeDirectory(host), '.gemini');

export const gemini: AgentProgram = {
  directory,
  skillsDirectory: (host) => join(directory(host), 'skills'),
  coauthor: 'gemini-cli <218195315+gemini-cli@users.noreply.github.com>',

  promptFlags: ['-i', '--prompt-interactive'],
  choosesConversation: /^(-[rhv]|--(resume|session-id|help|version))(=|$)/,
  resume: async () => ['--resume', 'latest'],
  cannotResume: [1, 42],

  headless: {
    editing: ['--approval-mode', 'auto_edit'],
    choosesPermissions: /^(-y|--yolo|--approval-mode)(=|$)/,
    turn: (prompt, args, conversation) => ({
      args: [
        ...['--output-format', 'stream-json', ...args],
        ...(conversation ? ['--resume', conversation] : []),
        `--prompt=${prompt}`,
      ],
    }),
    read: readEvent,
  },

  hooks: {
    kind: 'settings',
    file: 'settings.json',
    subscriptions: subscribe(['SessionStart', 'BeforeAgent', 'AfterTool', 'Notification', 'AfterAgent', 'SessionEnd'], {
      timeout: 5000,
    }),
    activation: 'Restart gemini to use them',
  },

  textCall(model = 'flash-lite', scratch) {
    const policy = join(scratch, 'deny.toml');
    writeFileSync(policy, '[[rule]]\ntoolName = "*"\ndecision = "deny"\npriority = 999\n');
    return {
      args: [...modelFlag(model), '-o', 'text', '--policy', policy, '-p', 'Follow the instructions above.'],
      // Gemini reads the file that an @name in its prompt points to, with or without tools.
      escapePrompt: (prompt) => prompt.replaceAll('@', '\\@'),
    };
  },
};

interface GeminiEvent {
  type?: string;
  session_id?: string;
  role?: string;
  content?: string;
  tool_name?: string;
  /** The tool's name, two underscores and a serial number. */
  tool_id?: string;
  parameters?: { command?: string; file_path?: string };
  status?: string;
  error?: { type?: string; message?: string };
}

/** A tool that would need approval is not registered at all when nobody can give it. */
const REFUSALS = ['tool_not_registered', 'policy_violation', 'path_not_in_workspace', 'sandbox_expansion_required'];

function readEvent(event: GeminiEvent): HeadlessEvent {
  const { type, session_id, role, content, tool_name, tool_id = '', parameters, status, error } = event;
  if (type === 'init') return { conversation: session_id };
  if (type === 'message' && role === 'assistant') return { said: content };
  if (tool_name) return { tool: { name: tool_name, subject: parameters?.command ?? parameters?.file_path } };
  if (type === 'tool_result' && REFUSALS.includes(error?.type ?? '')) return { refused: [tool_id.replace(/__.*/, '')] };
  if (type !== 'result') return {};
  return status === 'success' ? { finished: true } : { error: error?.message ?? 'error' };
}
