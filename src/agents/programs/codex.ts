// OpenAI's Codex CLI.
import { join } from 'node:path';
import { listDirectory, statOf } from '../../core/files.ts';
import { type Host, homeDirectory } from '../../core/host.ts';
import { DAY_MS, strong } from '../../core/text.ts';
import { readEdge } from '../sessions/transcripts.ts';
import { type AgentProgram, type HeadlessEvent, modelFlag, subscribe } from './program.ts';

const directory = (host: Host): string => host.env.CODEX_HOME || join(homeDirectory(host), '.codex');

export const codex: AgentProgram = {
  directory,
  skillsDirectory: (host) => join(homeDirectory(host), '.agents', 'skills'),
  coauthor: 'Codex <noreply@openai.com>',
  conversationVariable: 'CODEX_THREAD_ID',

  choosesConversation: /^(resume|fork|exec|review|-[hV]|--help|--version)$/,
  // After --last, many releases take a prompt for a conversation's id.
  resume: async ({ host, worktree, prompt }) => [
    'resume',
    (prompt && conversationsIn(host, worktree.path)[0]) || '--last',
  ],
  cannotResume: [1, 2],

  headless: {
    editing: ['--sandbox', 'workspace-write'],
    choosesPermissions: /^(-s|--(sandbox|approve-for-me|full-auto|yolo|dangerously-bypass-approvals-and-sandbox)(=|$))/,
    turn: (prompt, args, conversation) => ({
      args: ['exec', '--json', ...args, ...(conversation ? ['resume', conversation] : []), '--', prompt],
      // A lone dash means standard input, even after `--`.
      input: prompt === '-' ? prompt : undefined,
    }),
    read: readEvent,
  },

  hooks: {
    kind: 'settings',
    file: 'hooks.json',
    // Codex warns at each start of a limit over 3 seconds on the last two.
    subscriptions: subscribe(
      ['SessionStart', 'UserPromptSubmit', 'PostToolUse', 'PermissionRequest', 'Stop', 'Interrupt', 'SessionEnd'],
      { timeout: 3 },
    ),
    activation: 'Restart codex, and trust the new hooks with /hooks',
  },

  keepConversations(host, worktree) {
    const created = statOf(join(worktree.gitDir, 'commondir'))?.mtimeMs ?? Date.now();
    const [newest, ...older] = conversationsIn(host, worktree.path, created - DAY_MS);
    const rest = older.length > 0 ? `; codex resume --all lists ${older.length} more` : '';
    return newest && `Its conversation goes on with ${strong(`codex resume ${newest}`)}${rest}`;
  },

  textCall: (model, scratch) => ({
    args: [
      ...['exec', '--ephemeral', '--ignore-user-config', '--skip-git-repo-check', '--sandbox', 'read-only'],
      ...['-c', 'features.shell_tool=false', '-c', 'features.unified_exec=false', '-c', 'web_search="disabled"'],
      ...['-c', 'model_reasoning_effort=low', ...modelFlag(model)],
      ...['--output-last-message', join(scratch, 'reply'), '-'],
    ],
    replyFile: join(scratch, 'reply'),
  }),
};

/** The ids of the interactive conversations that began in a directory, last used first. */
function conversationsIn(host: Host, path: string, since = 0): string[] {
  // They are filed as year/month/day, so earlier days need not be read.
  const firstDay = new Date(since).toISOString().slice(0, 10).split('-').join('/');
  const root = join(directory(host), 'sessions');
  const below = (parent: string): string[] => listDirectory(join(root, parent)).map((name) => join(parent, name));
  return below('')
    .flatMap(below)
    .flatMap(below)
    .filter((day) => day >= firstDay)
    .flatMap(below)
    .filter((file) => file.endsWith('.jsonl'))
    .map((file) => ({ file: join(root, file), header: readEdge(join(root, file), 'start').split('\n')[0] ?? '' }))
    .filter(({ header }) => header.includes(`"cwd":${JSON.stringify(path)}`) && !/"source":("exec"|\{)/.test(header))
    .sort((a, b) => (statOf(b.file)?.mtimeMs ?? 0) - (statOf(a.file)?.mtimeMs ?? 0))
    .flatMap(({ header }) => /"id":"([\w-]+)"/.exec(header)?.[1] ?? []);
}

interface CodexEvent {
  type?: string;
  thread_id?: string;
  error?: { message?: string };
  item?: { type: string; status?: string; text?: string; command?: string; changes?: { path: string }[] };
}

/** A command that the sandbox stops has no event, so it cannot be named as refused. */
function readEvent({ type, thread_id, error, item }: CodexEvent): HeadlessEvent {
  if (type === 'thread.started') return { conversation: thread_id };
  if (type === 'turn.completed') return { finished: true };
  if (type === 'turn.failed') return { error: error?.message ?? type };
  if (type !== 'item.completed' || !item) return {};
  if (item.type === 'agent_message') return { said: `${item.text}\n` };
  const subject = item.command ?? item.changes?.map(({ path }) => path).join(', ');
  if (subject === undefined) return {};
  return { tool: { name: item.type, subject }, refused: item.status === 'declined' ? [item.type] : [] };
}
