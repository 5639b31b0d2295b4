// Runs inside OpenCode, and passes its events to the hook that the other agents run themselves.
import { execFile, spawn } from 'node:child_process';
import type { HookInput } from './sessions/hook-events.ts';

interface Details {
  sessionID?: string;
  parentID?: string;
  status?: { type: string };
  error?: { name?: string };
  info?: { id: string; parentID?: string };
}

/** OpenCode 1 sends `properties`; OpenCode 2 sends `data` and `location`. */
interface OpenCodeEvent {
  type: string;
  properties?: Details;
  data?: Details;
  location?: { directory?: string };
}

interface PluginContext {
  location?: { directory?: string };
  event?: { subscribe(options: { signal: AbortSignal }): AsyncIterable<OpenCodeEvent> };
}

const HOOK_EVENTS: [RegExp, string][] = [
  [/^session\.(status\.(busy|retry)|execution\.started)$/, 'UserPromptSubmit'],
  [/^session\.(status\.idle|idle|execution\.(succeeded|interrupted))$/, 'Stop'],
  [/^session\.(error|execution\.failed)$/, 'StopFailure'],
  [/^(session\.status\.waiting|permission\.updated|(permission|question)\.asked|form\.created)$/, 'PermissionRequest'],
  [/^(permission|question|form)\.(replied|rejected|cancelled)$/, 'PostToolUse'],
  [/^session\.deleted$/, 'SessionEnd'],
];

function listener(directory: string | undefined): (event: OpenCodeEvent) => void {
  const parents = new Map<string, string>();
  const lastSent = new Map<string, string>();
  let sent = 0;
  const send = (input: HookInput): void => {
    sent = Math.max(sent + 1, Date.now());
    const child = spawn('git-worktree--helper', ['agent-event', 'opencode'], { stdio: ['pipe', 'ignore', 'ignore'] });
    child.on('error', () => {}).unref();
    child.stdin?.on('error', () => {}).end(JSON.stringify({ ...input, sent }));
  };
  if (directory) send({ hook_event_name: 'SessionStart', cwd: directory });

  return ({ type, properties, data, location }) => {
    const { info, status, error, sessionID = info?.id, parentID = info?.parentID } = properties ?? data ?? {};
    // OpenCode reports the user's Escape as an error, but that is no failure.
    if (!sessionID || error?.name === 'MessageAbortedError') return;
    if (parentID && /^session\.(created|updated)$/.test(type))
      parents.set(sessionID, parents.get(parentID) ?? parentID);
    const name = type === 'session.status' ? `${type}.${status?.type}` : type;
    const event = HOOK_EVENTS.find(([pattern]) => pattern.test(name))?.[1];
    const parent = parents.get(sessionID);
    // Of a subagent's events, only its questions concern the user.
    if (!event || (parent && event !== 'PermissionRequest' && event !== 'PostToolUse')) return;
    const conversation = parent ?? sessionID;
    const last = lastSent.get(conversation) ?? 'Stop';
    // A conversation also becomes idle after an error, which must not replace the failure.
    if (event === last || (event === 'Stop' && last === 'StopFailure')) return;
    lastSent.set(conversation, event);
    send({ hook_event_name: event, session_id: conversation, cwd: location?.directory ?? directory });
  };
}

/** What the other agents' start hook prints. Empty if there is nothing to tell. */
function readBriefing(directory: string): Promise<string> {
  return new Promise<string>((resolve) => {
    const child = execFile('git-worktree--helper', ['agent-briefing'], { timeout: 10_000 }, (_error, stdout) =>
      resolve(stdout),
    );
    child.stdin?.on('error', () => {}).end(JSON.stringify({ cwd: directory, source: 'startup' }));
  })
    .then((output) => JSON.parse(output).hookSpecificOutput.additionalContext)
    .catch(() => '');
}

/** The entry point for OpenCode 1. */
export async function GitWorktreeLlm({ directory }: { directory: string }) {
  const listen = listener(directory);
  const briefing = readBriefing(directory);
  return {
    event: async ({ event }: { event: OpenCodeEvent }) => listen(event),
    'experimental.chat.system.transform': async (_input: unknown, { system }: { system: string[] }) => {
      if (await briefing) system.push(await briefing);
    },
  };
}

/** The entry point for OpenCode 2. Returns the function that stops the plugin. */
function setup({ event, location }: PluginContext): () => void {
  const stop = new AbortController();
  const forwardEvents = async (): Promise<void> => {
    if (!event) return;
    const listen = listener(location?.directory);
    for await (const next of event.subscribe({ signal: stop.signal })) listen(next);
  };
  forwardEvents().catch(() => {});
  return () => stop.abort();
}

export default { id: 'git-worktree-llm', server: GitWorktreeLlm, setup };
