// OpenAI's Codex CLI.
import { join } from 'node:path';
import type { AgentState } from '../../api/agents.ts';
import { readEdge } from '../../core/file-parts.ts';
import { listDirectory, readText, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { DAY_MS, shellQuote, strong } from '../../core/text.ts';
import { worktreeTimes } from '../../git/worktrees/worktree-age.ts';
import { homeDirectory } from '../../platform/paths.ts';
import { askProgram } from './ask-program.ts';
import {
  type AgentProgram,
  type AgentStart,
  type HeadlessEvent,
  modelFlag,
  type StartAdditions,
  subscribe,
} from './program.ts';
import { readTomlSettings } from './settings-files.ts';

/** The parts of `config.toml` that are read here. */
interface CodexConfig {
  developer_instructions?: string;
  projects?: Record<string, unknown>;
  hooks?: { state?: Record<string, unknown> };
  mcp_servers?: Record<string, unknown>;
}

/** The features that give the model a tool, or run the user's commands. Codex ignores a name that it does not know. */
const TOOL_FEATURES = `shell_tool unified_exec code_mode_host hooks apps plugins multi_agent goals view_image
  image_generation sleep_tool tool_suggest memories`.split(/\s+/);

/** What the transcript gets when an error ends a turn, for which Codex runs no hook. */
const FAILED_TURN = /^\{"timestamp":"([^"]+)".*"type":"task_complete".*"error":\{/gm;

const directory = (host: Host): string => host.env.CODEX_HOME || join(homeDirectory(host), '.codex');
const configOf = (host: Host): CodexConfig | undefined => readTomlSettings(join(directory(host), 'config.toml'));

export const codex: AgentProgram = {
  directory,
  skillsDirectory: (host) => join(homeDirectory(host), '.agents', 'skills'),
  projectSkills: '.agents/skills',
  coauthor: 'Codex <noreply@openai.com>',
  conversationVariable: 'CODEX_THREAD_ID',
  sharedServer: /codex app-server\b/,

  choosesConversation: /^(resume|fork|exec|review|-[hV]|--help|--version)$/,
  // Many releases read a prompt after --last as a conversation's id, so with a prompt the real id is looked up.
  resume: async ({ host, worktree, prompt }, conversation) => ({
    args: ['resume', conversation || (prompt && conversationsIn(host, worktree.path)[0]?.id) || '--last'],
  }),
  cannotResume: [1, 2],
  // Without --no-daemon, Codex's shared server would run every worktree's commands in the first worktree's environment.
  // Older releases have neither the server nor the flag, so --help is checked first.
  async interactiveOptions(start) {
    if (start.userWords.some((word) => /^(exec|review|--no-daemon|--remote.*|--cloud)$/.test(word))) return [];
    return (await askProgram(start, ['--help']))?.includes('--no-daemon') ? ['--no-daemon'] : [];
  },

  brief,
  stateBeforeHooks,
  stopInTranscript(tail) {
    const time = [...tail.matchAll(FAILED_TURN)].at(-1)?.[1];
    return time ? { state: 'failed', time: Date.parse(time) } : undefined;
  },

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
  dialog: /enter (to )?(confirm|continue|submit).*(\n.*)?$/i,

  hooks: {
    kind: 'settings',
    file: 'hooks.json',
    // Codex warns at each start if the Interrupt or SessionEnd hook has a time limit over 3 seconds.
    subscriptions: subscribe(
      ['SessionStart', 'UserPromptSubmit', 'PostToolUse', 'PermissionRequest', 'Stop', 'Interrupt', 'SessionEnd'],
      { timeout: 3 },
    ),
    briefingOptions: { timeout: 10 },
    activation: 'Restart codex, and trust the new hooks with /hooks',
  },

  keepConversations(host, worktree, destination) {
    // A conversation that is older than the worktree cannot be this worktree's.
    const created = worktreeTimes(worktree)?.made ?? Date.now();
    const [newest, ...older] = conversationsIn(host, worktree.path, created - DAY_MS);
    if (!newest) return undefined;
    const which = older.length > 0 ? `the last of its ${older.length + 1} conversations` : 'its conversation';
    return `To go on with ${which}, run ${strong(`codex resume ${newest.id} --cd ${shellQuote(destination)}`)}`;
  },

  // The user's config.toml is read, as it may name the provider, so each source of tools is switched off by name.
  textCall({ host, model, prompt, scratch }) {
    const replyFile = join(scratch, 'reply');
    const overrides = [
      ...TOOL_FEATURES.map((feature) => `features.${feature}=false`),
      ...Object.keys(configOf(host)?.mcp_servers ?? {}).map((server) => `mcp_servers.${server}.enabled=false`),
      ...['agents.enabled=false', 'web_search="disabled"', 'notify=[]', 'model_reasoning_effort=low'],
    ];
    return {
      args: [
        ...['exec', '--json', '--ephemeral', '--skip-git-repo-check', '--sandbox', 'read-only'],
        ...[...overrides.flatMap((override) => ['-c', override]), ...modelFlag(model)],
        ...['--output-last-message', replyFile, '-'],
      ],
      input: prompt,
      read: readEvent,
      replyFile,
    };
  },
};

/**
 * `-c developer_instructions` replaces that setting, so the user's own text is repeated before the briefing. There is
 * no briefing where a profile, a project or an argument may set the text.
 */
function brief({ host, worktree, userWords }: AgentStart, briefing: string): StartAdditions | undefined {
  const project = readTomlSettings<CodexConfig>(join(worktree.path, '.codex', 'config.toml'));
  const hasOwn = userWords.some((word) => /^(-p|--profile)(=|$)|developer_instructions/.test(word));
  if (hasOwn || project?.developer_instructions) return undefined;
  const text = [configOf(host)?.developer_instructions, briefing].filter(Boolean).join('\n\n');
  return { args: ['-c', `developer_instructions=${JSON.stringify(text)}`] };
}

/**
 * Works out from Codex's files whether it is waiting at a dialog. Codex asks whether to trust the repository and then
 * any new hooks, and no hook runs until the first prompt.
 */
function stateBeforeHooks({ host, root, worktree, prompt }: AgentStart, startedAt: number): AgentState | undefined {
  const config = configOf(host);
  const [last] = conversationsIn(host, worktree.path, startedAt - DAY_MS);
  const hooksFile = join(directory(host), 'hooks.json');
  const installed = readText(hooksFile)?.match(/git-worktree--helper/g)?.length ?? 0;
  const reviewed = Object.keys(config?.hooks?.state ?? {}).filter((key) => key.startsWith(hooksFile)).length;
  const isAnswered = [root, worktree.path].some((folder) => config?.projects?.[folder]) && reviewed >= installed;
  if (isAnswered) return installed > 0 && !prompt ? 'idle' : undefined;
  // The user may also go on without trusting the hooks. The only sign of that is a conversation used since the start.
  return config && (last?.used ?? 0) < startedAt ? 'waiting' : undefined;
}

/** The interactive conversations that began in a directory, last used first. Times are Unix milliseconds. */
function conversationsIn(host: Host, path: string, since = 0): { id: string; used: number }[] {
  // Conversations are filed as year/month/day, so earlier days need not be read.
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
    .flatMap(({ file, header }) => {
      const id = /"id":"([\w-]+)"/.exec(header)?.[1];
      return id ? { id, used: statOf(file)?.mtimeMs ?? 0 } : [];
    })
    .sort((a, b) => b.used - a.used);
}

interface CodexEvent {
  type?: string;
  thread_id?: string;
  error?: { message?: string };
  item?: {
    type: string;
    status?: string;
    exit_code?: number | null;
    text?: string;
    command?: string;
    changes?: { path: string }[];
  };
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
  // A failed command with no exit code never ran, so it was refused. A patch that merely does not apply is not reported
  // as an item, so a failed patch was refused too.
  const wasRefused = item.status === 'declined' || (item.status === 'failed' && typeof item.exit_code !== 'number');
  return { tool: { name: item.type, subject }, refused: wasRefused ? [item.type] : [] };
}
