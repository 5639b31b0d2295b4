import { constants, copyFileSync, linkSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '../context/context.ts';
import { toFailure } from '../core/failure.ts';
import { listDirectory, statOf } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { DAY_MS, plural, strong } from '../core/text.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { agentDirectory } from './known.ts';
import { readEdge } from './sessions/transcripts.ts';

/** Claude Code cuts a longer directory name, and adds a hash. */
const LONGEST_CLAUDE_NAME = 200;

/** Before a worktree goes, makes its conversations reachable from `destination`. It changes none, and never throws. */
export async function keepConversations(context: Context, worktree: Worktree, destination: string): Promise<void> {
  const { host, report } = context;
  try {
    const kept = shareClaudeConversations(host, worktree.path, destination);
    if (kept > 0)
      report.info(`Kept ${plural(kept, 'conversation')} for ${strong('claude --resume')} in ${destination}`);
    const made = statOf(join(worktree.gitDir, 'commondir'))?.mtimeMs ?? Date.now();
    const [newest, ...older] = codexConversations(host, worktree.path, made - DAY_MS);
    const rest = older.length > 0 ? `; codex resume --all lists ${older.length} more` : '';
    if (newest) report.info(`Its conversation goes on with ${strong(`codex resume ${newest}`)}${rest}`);
  } catch (error) {
    const hint = 'They are still filed under the old path';
    report.warn(`Could not keep the agent's conversations: ${toFailure(error).message}`, hint);
  }
}

/** The ids of the interactive Codex conversations that began in a directory, last used first. */
export function codexConversations(host: Host, path: string, since = 0): string[] {
  // They are filed as year/month/day, so earlier days need not be read.
  const firstDay = new Date(since).toISOString().slice(0, 10).split('-').join('/');
  const root = join(agentDirectory(host, 'codex'), 'sessions');
  const below = (directory: string): string[] =>
    listDirectory(join(root, directory)).map((name) => join(directory, name));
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

/** Claude Code files conversations by directory. Returns how many the worktree has. */
function shareClaudeConversations(host: Host, from: string, to: string): number {
  const [source, target] = [from, to].map((path) => claudeDirectory(host, path));
  if (!source || !target || source === target) return 0;
  const conversations = listDirectory(source).filter((name) => name.endsWith('.jsonl'));
  for (const name of conversations) {
    share(join(source, name), join(target, name), target);
    // Subagents' transcripts and large tool results lie in a directory named for the conversation.
    const id = name.slice(0, -'.jsonl'.length);
    share(join(source, id), join(target, id), target);
  }
  return conversations.length;
}

function claudeDirectory(host: Host, path: string): string | undefined {
  const projects = join(agentDirectory(host, 'claude'), 'projects');
  const name = path.replace(/[^a-zA-Z0-9]/g, '-');
  if (name.length <= LONGEST_CLAUDE_NAME) return join(projects, name);
  const [only, other] = listDirectory(projects).filter((known) => known.startsWith(name.slice(0, LONGEST_CLAUDE_NAME)));
  return only && !other ? join(projects, only) : undefined;
}

/** A hard link also gets what a running agent writes later, and leaves the original for when the worktree returns. */
function share(source: string, target: string, parent: string): void {
  const stats = statOf(source);
  if (stats?.isDirectory()) {
    for (const name of listDirectory(source)) share(join(source, name), join(target, name), target);
  } else if (stats?.isFile() && !statOf(target)) {
    mkdirSync(parent, { recursive: true, mode: 0o700 });
    try {
      linkSync(source, target);
    } catch {
      copyFileSync(source, target, constants.COPYFILE_EXCL);
    }
  }
}
