import { type Dirent, readdirSync, type Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { CopyResult } from '../../api/project.ts';
import { errno } from '../../core/failure.ts';
import { realPath, statOf } from '../../core/files.ts';
import { CONTEXT_FILE, GUIDE_FILE } from '../../purpose/fields.ts';
import type { Patterns } from './local-files.ts';

/** Version control's own data, and the folder of our worktrees. */
const NEVER_COPIED = new Set(['.git', '.hg', '.svn', '.jj', '.sl', '.bzr', '.pijul', '.worktrees']);

export interface CopyRequest {
  /** Real paths of two worktrees. */
  from: string;
  to: string;
  /** Paths in `from` to copy whole. */
  whole: readonly string[];
  /** Paths in `from` of which only what `include` matches is copied. */
  searched?: readonly string[];
  include?: Patterns;
  exclude: Patterns;
  /** Real paths of all the repository's worktrees. */
  worktrees: ReadonlySet<string>;
  /** Whether a file that is already there may be replaced. */
  mayReplace?: (path: string) => boolean;
}

/** Paths are relative to both worktrees. */
export interface CopyPlan extends Pick<CopyResult, 'from' | 'entries' | 'kept' | 'skipped'> {
  to: string;
  /** Those that do not exist yet, parents first. */
  directories: string[];
  /** Files and links. */
  files: string[];
  /** Those of `files` that replace another. */
  replacing: Set<string>;
}

const isCopyable = (kind: Dirent | Stats): boolean => kind.isFile() || kind.isSymbolicLink();

/** Walks the source, never through a link and never into what is left out. Changes nothing. */
export function planCopy(request: CopyRequest): CopyPlan {
  const { from, to, include, exclude, worktrees, mayReplace } = request;
  const plan: CopyPlan = {
    from,
    to,
    entries: [],
    directories: [],
    files: [],
    replacing: new Set(),
    kept: 0,
    skipped: [],
  };
  const destinations = new Map<string, 'exists' | 'new' | 'blocked'>([['.', 'exists']]);
  const roots = new Set(request.whole.map((path) => path.replace(/\/$/, '')));

  const destination = (directory: string): 'exists' | 'new' | 'blocked' => {
    const known = destinations.get(directory);
    if (known) return known;
    const parent = destination(dirname(directory));
    const there = parent === 'exists' ? statOf(join(to, directory)) : undefined;
    const isUsable = there?.isDirectory() && !worktrees.has(join(to, directory));
    const state = parent === 'blocked' || (there && !isUsable) ? 'blocked' : there ? 'exists' : 'new';
    if (state === 'new') plan.directories.push(directory);
    if (there && !isUsable)
      plan.skipped.push({ path: directory, reason: 'a link, a file or a worktree is in its place' });
    destinations.set(directory, state);
    return state;
  };

  const addFile = (path: string): void => {
    const parent = destination(dirname(path));
    if (parent === 'blocked') return;
    const there = parent === 'exists' ? statOf(join(to, path)) : undefined;
    if (there && !(isCopyable(there) && mayReplace?.(path))) plan.kept++;
    else plan.files.push(path);
    if (there && plan.files.at(-1) === path) plan.replacing.add(path);
  };

  const visit = (path: string, kind: Dirent | Stats, wanted: boolean): void => {
    const spelled = kind.isDirectory() ? `${path}/` : path;
    if (NEVER_COPIED.has(basename(path)) || exclude.matches(spelled) || (!wanted && roots.has(path))) return;
    const taken = wanted || include?.matches(spelled) === true;
    const before = plan.files.length;
    if (kind.isDirectory()) {
      const enter =
        !worktrees.has(`${from}/${path}`) && (taken ? destination(path) !== 'blocked' : include?.mayMatchIn(spelled));
      if (enter) for (const child of children(path)) visit(`${path}/${child.name}`, child, taken);
    } else if (taken && isCopyable(kind)) addFile(path);
    else if (taken) plan.skipped.push({ path, reason: 'it is a socket, a pipe or a device' });
    if (plan.files.length > before && (roots.has(path) || (taken && !wanted))) plan.entries.push(spelled);
  };

  const children = (directory: string): Dirent[] => {
    try {
      return readdirSync(`${from}/${directory}`, { withFileTypes: true });
    } catch (error) {
      plan.skipped.push({ path: directory, reason: reasonFor(error) });
      return [];
    }
  };

  const start = (entry: string, wanted: boolean): void => {
    const path = entry.replace(/\/$/, '');
    const parent = dirname(join(from, path));
    const stats = realPath(parent) === parent ? statOf(join(from, path)) : undefined;
    if (stats && path !== CONTEXT_FILE && path !== GUIDE_FILE) visit(path, stats, wanted);
  };
  for (const entry of request.whole) start(entry, true);
  for (const entry of request.searched ?? []) start(entry, false);
  return plan;
}

/** Why one file could not be copied. A fault that would hit every other file too is thrown. */
export function reasonFor(error: unknown): string {
  const code = errno(error);
  if (!code || ['ENOSPC', 'EDQUOT', 'EROFS'].includes(code)) throw error;
  return code === 'ENOENT' ? 'it vanished' : (/^\w+: ([^,]+)/.exec((error as Error).message)?.[1] ?? code);
}
