// The second half of a copy: which of the wanted files the destination has room for.
import { dirname, join } from 'node:path';
import type { CopyResult } from '../../api/project.ts';
import { statOf } from '../../core/files.ts';
import type { FoundFile } from './find-files.ts';

export interface Destination {
  /** The real path of the worktree. */
  to: string;
  /** Real paths of all the repository's worktrees. */
  worktrees: ReadonlySet<string>;
  /** Whether a file that is already there may be replaced. */
  mayReplace?: (path: string) => boolean;
}

/** Paths are relative to both worktrees. */
export interface CopyPlan extends Pick<CopyResult, 'kept' | 'skipped'> {
  /** The directories that do not exist yet, parents first. */
  directories: string[];
  /** Files and links. */
  files: (FoundFile & { replaces: boolean })[];
}

type DirectoryState = 'exists' | 'new' | 'blocked';

/** Changes nothing. No file is planned below a link or inside another worktree. */
export function planCopy(found: readonly FoundFile[], { to, worktrees, mayReplace }: Destination): CopyPlan {
  const plan: CopyPlan = { directories: [], files: [], kept: 0, skipped: [] };
  const states = new Map<string, DirectoryState>([['.', 'exists']]);

  const planDirectory = (path: string): DirectoryState => {
    const known = states.get(path);
    if (known) return known;
    const parent = planDirectory(dirname(path));
    const state = parent === 'exists' ? stateOf(join(to, path), worktrees) : parent;
    if (state === 'new') plan.directories.push(path);
    if (state === 'blocked' && parent === 'exists')
      plan.skipped.push({ path, reason: 'a link, a file or a worktree is in its place' });
    states.set(path, state);
    return state;
  };

  for (const file of found) {
    const directory = planDirectory(file.kind === 'directory' ? file.path : dirname(file.path));
    if (file.kind === 'directory' || directory === 'blocked') continue;
    const there = directory === 'exists' ? statOf(join(to, file.path)) : undefined;
    const replaces = !!there && (there.isFile() || there.isSymbolicLink()) && !!mayReplace?.(file.path);
    if (there && !replaces) plan.kept++;
    else plan.files.push({ ...file, replaces });
  }
  return plan;
}

function stateOf(directory: string, worktrees: ReadonlySet<string>): DirectoryState {
  const there = statOf(directory);
  if (!there) return 'new';
  return there.isDirectory() && !worktrees.has(directory) ? 'exists' : 'blocked';
}
