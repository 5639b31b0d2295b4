import { join } from 'node:path';
import type { LineCounts } from '../../api/overview.ts';
import { statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { uncommittedLines } from '../../git/diff/summaries.ts';
import { readStatus, type StatusEntry } from '../../git/index/status.ts';
import { Git } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Cache } from '../cache.ts';
import { checkoutOf, type Entry } from './row.ts';

/** Past this many changed files, remembering their sizes and times costs more than counting again. */
const MOST_FILES_REMEMBERED = 100;

export type EarlyChanges = Promise<StatusEntry[] | undefined>;

/** Starts on the current worktree's changes, the slowest fact of a prompt, before the repository has been opened. */
export async function changesHere(host: Host): EarlyChanges {
  if (host.gitEnv.GIT_DIR || host.gitEnv.GIT_WORK_TREE) return undefined;
  return readStatus(new Git(host, host.cwd)).catch(() => undefined);
}

/** Fills in `working_tree`. */
export async function addChanges(entry: Entry, early?: EarlyChanges): Promise<void> {
  const worktree = checkoutOf(entry);
  if (!worktree) return;
  entry.changes = (await early) ?? (await readStatus(entry.context.repo.at(worktree)));
  const tracked = entry.changes.filter(({ kind }) => kind === 'changed');
  entry.row.working_tree = {
    staged: tracked.some(({ staged }) => staged !== '.'),
    modified: tracked.some(({ unstaged }) => unstaged !== '.'),
    untracked: entry.changes.some(({ kind }) => kind === 'untracked'),
    renamed: tracked.some(({ from }) => from !== undefined),
    deleted: tracked.some(({ staged, unstaged }) => staged === 'D' || unstaged === 'D'),
  };
  if (entry.changes.some(({ kind }) => kind === 'unmerged')) entry.row.operation_state = 'conflicts';
}

export async function addLineCounts(entry: Entry, cache: Cache): Promise<void> {
  const { row, worktree, changes = [] } = entry;
  if (!row.working_tree || !worktree) return;
  const tracked = changes.filter(({ kind }) => kind !== 'untracked');
  if (tracked.length === 0) {
    row.working_tree.diff = { added: 0, deleted: 0 };
    return;
  }
  const key = `lines ${worktree.gitDir}`;
  const stamp = tracked.length > MOST_FILES_REMEMBERED ? undefined : stampOf(worktree, tracked);
  const known = cache.get<{ stamp: string; counts: LineCounts }>(key);
  if (stamp && known?.stamp === stamp) {
    row.working_tree.diff = known.counts;
    return;
  }
  row.working_tree.diff = await uncommittedLines(entry.context.repo.at(worktree), worktree.head, tracked);
  if (stamp) cache.set(key, { stamp, counts: row.working_tree.diff });
}

/** The two letters of `git status --short`. */
export function statusLetters({ kind, staged, unstaged }: StatusEntry): string {
  return kind === 'untracked' ? '??' : (staged + unstaged).replaceAll('.', ' ');
}

/** Changes whenever the count could. */
function stampOf(worktree: Worktree, changes: readonly StatusEntry[]): string {
  const files = changes.map((change) => {
    const stats = statOf(join(worktree.path, change.path));
    return [statusLetters(change), change.path, change.from, stats?.size, stats?.ctimeMs];
  });
  return [worktree.head, ...files].join();
}
