// Google's Gemini CLI.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readEdge } from '../../core/file-parts.ts';
import { isInside, listDirectory, readText, realPath, statOf, writeAtomically } from '../../core/files.ts';
import type { Env, Host } from '../../core/host.ts';
import { fileNameFor } from '../../core/ids.ts';
import { plural, strong } from '../../core/text.ts';
import { homeDirectory } from '../../platform/paths.ts';
import { checkoutStatePath } from '../../state/store.ts';
import {
  type AgentProgram,
  type AgentStart,
  type HeadlessEvent,
  modelFlag,
  type Resumption,
  type StartAdditions,
  subscribe,
  type TextCall,
  type TextRequest,
} from './program.ts';
import { readJsonSettings } from './settings-files.ts';
import { recordsIn, shareFiles } from './transcript-files.ts';

/** Marks `GEMINI_CLI_TRUST_WORKSPACE` as meant for one worktree, and not for whatever its agent starts elsewhere. */
const TRUST_PASSED_ON = 'GIT_WORKTREE_LLM_GEMINI_TRUST';

/** Gemini cuts an attached file after 2,000 lines. */
const MOST_EARLIER_LINES = 1900;
const MOST_TRANSCRIPT_BYTES = 4_000_000;

const directory = (host: Host): string => join(host.env.GEMINI_CLI_HOME || homeDirectory(host), '.gemini');

export const gemini: AgentProgram = {
  directory,
  // Gemini reads its own skills directory and Codex's, and warns of a skill that is in both.
  skillsDirectory: (host) => join(dirname(directory(host)), '.agents', 'skills'),
  formerSkillsDirectory: (host) => join(directory(host), 'skills'),
  projectSkills: '.agents/skills',
  coauthor: 'gemini-cli <218195315+gemini-cli@users.noreply.github.com>',

  promptFlags: ['-i', '--prompt-interactive'],
  choosesConversation: /^(-[rhv]|--(resume|session-id|help|version))(=|$)/,
  resume: async (start) => (start.prompt ? withEarlierConversation(start) : { args: ['--resume', 'latest'] }),
  cannotResume: [1, 42],

  brief,
  passOnTrust,
  stateBeforeHooks(start) {
    const { host, worktree } = start;
    const isDecided = { ...host.env, ...passOnTrust(start) }.GEMINI_CLI_TRUST_WORKSPACE;
    const asks = !isDecided && !start.userWords.includes('--skip-trust') && trustIn(host, worktree.path) === 'unasked';
    return asks ? 'waiting' : undefined;
  },
  // After an API error, Gemini's hook says only that the turn is over.
  stopInTranscript(tail) {
    const last = recordsIn<GeminiMessage>(tail)
      .filter(({ type }) => type && type !== 'info')
      .at(-1);
    const isFailure = last?.type === 'error' && textOf(last).startsWith('[API Error');
    return isFailure ? { state: 'failed', time: Date.parse(last.timestamp) } : undefined;
  },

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
  dialog: /^\W*● \d\. /m,

  hooks: {
    kind: 'settings',
    file: 'settings.json',
    subscriptions: subscribe(['SessionStart', 'BeforeAgent', 'AfterTool', 'Notification', 'AfterAgent', 'SessionEnd'], {
      timeout: 5000,
    }),
    briefingOptions: { timeout: 10_000 },
    activation: 'Restart gemini to use them',
  },

  keepConversations(host, worktree, destination) {
    const transcripts = transcriptsIn(host, worktree.path);
    const source = projectDirectory(host, worktree.path);
    if (!source || transcripts.length === 0) return undefined;
    const target = projectDirectory(host, destination) ?? makeProjectDirectory(host, destination);
    shareFiles(join(source, 'chats'), join(target, 'chats'));
    return `Kept ${plural(transcripts.length, 'conversation')} for ${strong('gemini --list-sessions')} in ${destination}`;
  },

  textCall,
};

/**
 * Gemini loads GEMINI.md from each directory of its workspace, but only from a trusted directory.
 * Elsewhere the briefing follows the prompt.
 */
function brief({ host, worktree, prompt }: AgentStart, briefing: string): StartAdditions | undefined {
  const folder = checkoutStatePath(worktree, 'briefing');
  const isLoaded = ['trusted', 'off'].includes(trustIn(host, folder)) && trustIn(host, worktree.path) !== 'refused';
  // The option takes a list, with commas between the directories.
  if (!isLoaded || folder.includes(',')) return prompt ? { prompt: `${prompt}\n\n${briefing}` } : undefined;
  writeAtomically(join(folder, 'GEMINI.md'), briefing);
  return { args: [`--include-directories=${folder}`] };
}

/** Gemini's trust covers only what lies below a directory, so a worktree beside a trusted repository is not covered. */
function passOnTrust({ host, root, worktree }: AgentStart): Env {
  const { env } = host;
  if (env.GEMINI_CLI_TRUST_WORKSPACE && !env[TRUST_PASSED_ON]) return {};
  const passes = trustIn(host, root) === 'trusted' && trustIn(host, worktree.path) === 'unasked';
  const value = passes ? 'true' : undefined;
  return { GEMINI_CLI_TRUST_WORKSPACE: value, [TRUST_PASSED_ON]: value };
}

/** The user's answer for a directory. The rule with the longest path decides. `off`: Gemini is not set to ask. */
function trustIn(host: Host, path: string): 'trusted' | 'refused' | 'unasked' | 'off' {
  const file = (name: string): string => join(directory(host), name);
  const settings = readJsonSettings<{ security?: { folderTrust?: { enabled?: boolean } } }>(file('settings.json'));
  if (settings?.security?.folderTrust?.enabled === false) return 'off';
  const rules = readJsonSettings(host.env.GEMINI_CLI_TRUSTED_FOLDERS_PATH || file('trustedFolders.json'));
  const [rule] = Object.entries(rules ?? {})
    .filter(([folder, level]) => isInside(path, realPath(level === 'TRUST_PARENT' ? dirname(folder) : folder)))
    .sort(([a], [b]) => b.length - a.length);
  if (!rule) return settings ? 'unasked' : 'off';
  return rule[1] === 'TRUST_FOLDER' || rule[1] === 'TRUST_PARENT' ? 'trusted' : 'refused';
}

/**
 * Given both `--resume` and a prompt, Gemini sends the prompt without the earlier messages. So this starts a new
 * conversation, and attaches the last conversation to the prompt as a file.
 */
function withEarlierConversation({ host, worktree, prompt }: AgentStart): Resumption | undefined {
  const [transcript] = transcriptsIn(host, worktree.path);
  if (!transcript) return undefined;
  // Gemini appends a message again whenever it grows, so only the last record with each id is kept.
  const records = recordsIn<GeminiMessage>(readEdge(transcript, 'end', MOST_TRANSCRIPT_BYTES));
  const lines = [...new Map(records.map((message) => [message.id, message])).values()]
    .filter(
      (message) => (message.type === 'user' || message.type === 'gemini') && !/^<\w+_context>|^$/.test(textOf(message)),
    )
    .flatMap((message) => `${message.type === 'user' ? 'User' : 'You'}: ${textOf(message)}`.split('\n'));
  // Outside its workspace, Gemini attaches only what is in its own directory for the project.
  const file = join(dirname(dirname(transcript)), 'earlier-conversation.md');
  writeAtomically(file, `${lines.slice(-MOST_EARLIER_LINES).join('\n')}\n`, 0o600);
  return { args: [], prompt: `${prompt}\n\nOur conversation so far: @${file.replace(/[^\w/.-]/g, '\\$&')}` };
}

/** Where Gemini files the conversations that began in a directory. */
function projectDirectory(host: Host, path: string): string | undefined {
  const parent = join(directory(host), 'tmp');
  const folders = listDirectory(parent).map((name) => join(parent, name));
  return folders.find((folder) => readText(join(folder, '.project_root'))?.trim() === path);
}

/** Gemini adopts any directory whose `.project_root` names the project. */
function makeProjectDirectory(host: Host, path: string): string {
  const folder = join(directory(host), 'tmp', fileNameFor(path).toLowerCase().replaceAll('_', '-'));
  writeAtomically(join(folder, '.project_root'), path);
  return folder;
}

/** Last used first. Gemini also leaves a file for a conversation in which nothing was said. */
function transcriptsIn(host: Host, path: string): string[] {
  const project = projectDirectory(host, path);
  if (!project) return [];
  return listDirectory(join(project, 'chats'))
    .map((name) => join(project, 'chats', name))
    .filter(
      (file) => file.endsWith('.jsonl') && readEdge(file, 'end', MOST_TRANSCRIPT_BYTES).includes('"type":"gemini"'),
    )
    .sort((a, b) => (statOf(b)?.mtimeMs ?? 0) - (statOf(a)?.mtimeMs ?? 0));
}

/** A line of a transcript. */
interface GeminiMessage {
  id?: string;
  type?: string;
  timestamp: string;
  content?: string | { text?: string }[];
}

function textOf({ content = '' }: GeminiMessage): string {
  return Array.isArray(content) ? content.map(({ text = '' }) => text).join('') : String(content);
}

function textCall({ host, model = 'flash-lite', prompt, scratch }: TextRequest): TextCall {
  // Gemini saves every conversation, so it gets a temporary home that only links to the user's login and settings.
  const home = join(scratch, 'home');
  mkdirSync(join(home, '.gemini'), { recursive: true });
  const shared = listDirectory(directory(host)).filter(
    (name) => !/^(tmp|history|projects\.json.*|extensions|GEMINI\.md)$/.test(name),
  );
  for (const name of ['.env', ...shared.map((file) => join('.gemini', file))])
    symlinkSync(join(dirname(directory(host)), name), join(home, name));
  const [policy, system] = [join(scratch, 'deny.toml'), join(scratch, 'system.md')];
  writeFileSync(policy, '[[rule]]\ntoolName = "*"\ndecision = "deny"\npriority = 999\n');
  // The prompt is passed as the system prompt, because in a user's message an @name would attach that file.
  writeFileSync(system, prompt);
  return {
    args: [...modelFlag(model), '-o', 'stream-json', '--policy', policy, '-p', 'Follow your instructions.'],
    // The directory that Gemini is told to trust is an empty one.
    env: { GEMINI_CLI_HOME: home, GEMINI_SYSTEM_MD: system, GEMINI_CLI_TRUST_WORKSPACE: 'true' },
    input: '',
    read: readEvent,
  };
}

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
  const wasRefused = REFUSALS.includes(error?.type ?? '') || error?.message?.startsWith('Path not in workspace');
  if (type === 'tool_result' && wasRefused) return { refused: [tool_id.replace(/__.*/, '')] };
  if (type !== 'result') return {};
  return status === 'success' ? { finished: true } : { error: error?.message ?? 'error' };
}
