// A worktree's uncommitted work.
import { join } from 'node:path';
import type { LineCounts } from '../../api/overview.ts';
import { statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { uncommittedLines } from '../../git/diff/line-counts.ts';
import { readCachedStatus } from '../../git/index/cached-status.ts';
import { readStatus, readStatusHere, type StatusEntry } from '../../git/index/status.ts';
import { emptyTree } from '../../git/objects/trees.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { checkoutStatePath } from '../../state/store.ts';
import type { Cache } from '../cache.ts';
import { checkoutOf, type Entry } from '../list/entry.ts';
import type { Changes } from '../list/row-facts.ts';

/** With more changed files than this, the line counts are not cached: checking each file costs more than recounting. */
const MOST_FILES_EXAMINED = 100;

export type EarlyStatus = Promise<StatusEntry[] | undefined>;

export interface ChangesOptions {
  /** False leaves out the count of uncommitted lines, which takes a child process after each edit. */
  countLines?: boolean;
  /** The answer of `statusHere`, if the current worktree is the only entry. */
  status?: EarlyStatus;
}

/** Starts `git status`, the slowest part of a shell prompt, before the repository has been opened. */
export async function statusHere(host: Host): EarlyStatus {
  if (host.gitEnv.GIT_DIR || host.gitEnv.GIT_WORK_TREE) return undefined;
  return readStatusHere(host).catch(() => undefined);
}

/** Undefined for an entry with no directory. */
export async function readChanges(entry: Entry, cache: Cache, options: ChangesOptions): Promise<Changes | undefined> {
  const { countLines = true, status } = options;
  const worktree = checkoutOf(entry);
  if (!worktree) return undefined;
  const files = (await status) ?? (await statusOf(entry, worktree));
  const times = files.slice(0, MOST_FILES_EXAMINED).map(({ path }) => statOf(join(worktree.path, path))?.mtimeMs ?? 0);
  const tracked = files.filter(({ kind }) => kind !== 'untracked');
  const lines = countLines ? await linesOf(entry, worktree, tracked, cache) : undefined;
  return { files, lines, edited: Math.max(0, ...times) };
}

/** The two letters of `git status --short`. */
export function statusLetters({ kind, staged, unstaged }: StatusEntry): string {
  return kind === 'untracked' ? '??' : (staged + unstaged).replaceAll('.', ' ');
}

/**
 * The status of a worktree with no record is not cached, so that nothing is stored in a worktree that another tool
 * made.
 */
function statusOf({ context: { repo }, record }: Entry, worktree: Worktree): Promise<StatusEntry[]> {
  return record?.path === worktree.path
    ? readCachedStatus(repo, worktree, checkoutStatePath(worktree, 'index-copy'))
    : readStatus(repo.at(worktree));
}

async function linesOf(entry: Entry, worktree: Worktree, tracked: StatusEntry[], cache: Cache): Promise<LineCounts> {
  if (tracked.length === 0) return { added: 0, deleted: 0 };
  const key = `lines ${worktree.gitDir}`;
  const stamp = tracked.length > MOST_FILES_EXAMINED ? undefined : stampOf(worktree, tracked);
  const known = cache.get<{ stamp: string; counts: LineCounts }>(key);
  if (stamp && known?.stamp === stamp) return known.counts;
  const { repo } = entry.context;
  const counts = await uncommittedLines(repo.at(worktree), worktree.head ?? emptyTree(repo.config), tracked);
  if (stamp) cache.set(key, { stamp, counts });
  return counts;
}

/** A stamp that changes whenever the count of uncommitted lines may have changed. */
function stampOf(worktree: Worktree, changes: readonly StatusEntry[]): string {
  const files = changes.map((change) => {
    const stats = statOf(join(worktree.path, change.path));
    return [statusLetters(change), change.path, change.from, stats?.size, stats?.ctimeMs];
  });
  return [worktree.head, ...files].join();
}
