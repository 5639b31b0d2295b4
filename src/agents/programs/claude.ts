// Claude Code.
import { join } from 'node:path';
import { isInside, listDirectory } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { plural, strong } from '../../core/text.ts';
import { homeDirectory } from '../../platform/paths.ts';
import { QUESTION_TOOL } from '../sessions/hook-events.ts';
import { type AgentProgram, type AgentStart, type HeadlessEvent, modelFlag, subscribe } from './program.ts';
import { readJsonSettings } from './settings-files.ts';
import { shareFiles } from './transcript-files.ts';

/** Claude Code cuts a longer directory name, and adds a hash. */
const LONGEST_PROJECT_NAME = 200;

/** What the transcript gets when the user presses Escape, for which Claude Code runs no hook. */
const INTERRUPTION = /"text":"\[Request interrupted by user.*?"timestamp":"([^"]+)"/g;

const directory = (host: Host): string => host.env.CLAUDE_CONFIG_DIR || join(homeDirectory(host), '.claude');

export const claude: AgentProgram = {
  directory,
  skillsDirectory: (host) => join(directory(host), 'skills'),
  projectSkills: '.claude/skills',
  coauthor: 'Claude <noreply@anthropic.com>',
  markerVariable: 'CLAUDECODE',
  conversationVariable: 'CLAUDE_CODE_SESSION_ID',

  choosesConversation: /^(-[crhv]|--(continue|resume|session-id|from-pr|help|version))(=|$)/,
  resume: async (_start, conversation) => ({ args: conversation ? ['--resume', conversation] : ['--continue'] }),
  cannotResume: [1],

  brief: ({ userWords }, briefing) =>
    userWords.some((word) => word.startsWith('--append-system-prompt'))
      ? undefined
      : { args: ['--append-system-prompt', briefing] },
  stateBeforeHooks: (start) => (asksForTrust(start) ? 'waiting' : undefined),
  stopInTranscript(tail) {
    const time = [...tail.matchAll(INTERRUPTION)].at(-1)?.[1];
    return time ? { state: 'idle', time: Date.parse(time) } : undefined;
  },

  headless: {
    editing: ['--permission-mode', 'acceptEdits'],
    choosesPermissions: /^--(permission-mode|dangerously-skip-permissions)(=|$)/,
    turn: (prompt, args, conversation) => ({
      args: [
        ...['-p', '--output-format', 'stream-json', '--verbose', ...args],
        ...(conversation ? ['--resume', conversation] : []),
        ...['--', prompt],
      ],
    }),
    read: readEvent,
  },
  dialog: /(esc to (cancel|decline|exit|reject)|enter to (confirm|select)).*(\n.*)?$/i,

  hooks: {
    kind: 'settings',
    file: 'settings.json',
    subscriptions: [
      ...subscribe(['SessionStart', 'UserPromptSubmit', 'PostToolUse', 'PostToolUseFailure', 'PermissionRequest'], {
        async: true,
      }),
      ...subscribe(['PreToolUse'], { async: true }, QUESTION_TOOL),
      ...subscribe(['Notification'], { async: true }, 'permission_prompt|elicitation_dialog|idle_prompt'),
      // An agent that is about to exit would kill a hook that it does not wait for.
      ...subscribe(['Stop', 'StopFailure', 'SessionEnd'], { timeout: 5 }),
    ],
    briefingOptions: { timeout: 10 },
    activation: 'Restart claude to use them',
  },

  keepConversations(host, worktree, destination) {
    const [source, target] = [worktree.path, destination].map((path) => projectDirectory(host, path));
    if (!source || !target || source === target) return undefined;
    const ids = listDirectory(source).flatMap((name) => /^(.*)\.jsonl$/.exec(name)?.[1] ?? []);
    // Subagents' transcripts and large tool results lie in a directory named for the conversation.
    for (const name of ids.flatMap((id) => [`${id}.jsonl`, id])) shareFiles(join(source, name), join(target, name));
    if (ids.length === 0) return undefined;
    return `Kept ${plural(ids.length, 'conversation')} for ${strong('claude --resume')} in ${destination}`;
  },

  textCall: ({ model = 'haiku', prompt }) => ({
    args: [
      ...['-p', '--no-session-persistence', '--safe-mode', '--tools=', '--strict-mcp-config'],
      ...['--setting-sources=user', '--system-prompt=', ...modelFlag(model)],
    ],
    env: { MAX_THINKING_TOKENS: '0' },
    input: prompt,
  }),
};

/** Whether Claude Code will show its trust dialog. One answer holds for a repository and all its worktrees. */
function asksForTrust({ host, root, worktree, userWords }: AgentStart): boolean {
  const path = join(host.env.CLAUDE_CONFIG_DIR || homeDirectory(host), '.claude.json');
  const settings = readJsonSettings<{ projects?: Record<string, { hasTrustDialogAccepted?: boolean }> }>(path);
  if (!settings || userWords.some((word) => /^(-p|--print)$/.test(word))) return false;
  return !Object.entries(settings.projects ?? {}).some(
    ([folder, project]) => project?.hasTrustDialogAccepted && (folder === root || isInside(worktree.path, folder)),
  );
}

/**
 * Where Claude Code keeps the conversations that began in `path`. A long name is cut and ends in a hash, so it is
 * looked up by its start, and the result is undefined unless exactly one directory matches.
 */
function projectDirectory(host: Host, path: string): string | undefined {
  const projects = join(directory(host), 'projects');
  const name = path.replace(/[^a-zA-Z0-9]/g, '-');
  if (name.length <= LONGEST_PROJECT_NAME) return join(projects, name);
  const start = name.slice(0, LONGEST_PROJECT_NAME);
  const [only, other] = listDirectory(projects).filter((known) => known.startsWith(start));
  return only && !other ? join(projects, only) : undefined;
}

interface ClaudeEvent {
  type?: string;
  subtype?: string;
  session_id?: string;
  message?: { content?: { text?: string; name?: string; input?: { command?: string; file_path?: string } }[] };
  is_error?: boolean;
  result?: string;
  errors?: string[];
  permission_denials?: { tool_name: string }[];
}

function readEvent(event: ClaudeEvent): HeadlessEvent {
  const { type, subtype, session_id, message, is_error, result, errors, permission_denials = [] } = event;
  if (type === 'system' && subtype === 'init') return { conversation: session_id };
  if (type === 'assistant') {
    const [{ text, name, input } = {}] = message?.content ?? [];
    return {
      said: text && `${text}\n`,
      tool: name ? { name, subject: input?.command ?? input?.file_path } : undefined,
    };
  }
  if (type !== 'result') return {};
  const refused = permission_denials.map(({ tool_name }) => tool_name);
  // Only `is_error` shows a failure, as the subtype is "success" after an API error too. The session id is left out,
  // because a failed resume reports the id that it could not find.
  if (is_error) return { refused, error: result ?? errors?.join('; ') ?? subtype ?? 'error' };
  return { refused, conversation: session_id, finished: true };
}
