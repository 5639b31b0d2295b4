// The second half of a copy: which of the wanted files can be written to the destination worktree.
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

/** A directory is `blocked` if a link, a file or a worktree stands in its place, or in the place of a parent. */
type DirectoryState = 'exists' | 'new' | 'blocked';

/** Changes nothing. No file is planned below a link or inside another worktree. */
export function planCopy(found: readonly FoundFile[], destination: Destination): CopyPlan {
  const states = directoryStates(found, destination);
  const plan: CopyPlan = { directories: [], files: [], kept: 0, skipped: [] };
  for (const [path, state] of states) {
    if (state === 'new') plan.directories.push(path);
    if (state === 'blocked' && states.get(dirname(path)) === 'exists')
      plan.skipped.push({ path, reason: 'a link, a file or a worktree is in its place' });
  }
  for (const file of found) {
    const directory = states.get(directoryOf(file));
    if (file.kind === 'directory' || directory === 'blocked') continue;
    const existing = directory === 'exists' ? statOf(join(destination.to, file.path)) : undefined;
    const isReplaceable = existing?.isFile() || existing?.isSymbolicLink();
    if (!existing) plan.files.push({ ...file, replaces: false });
    else if (isReplaceable && destination.mayReplace?.(file.path)) plan.files.push({ ...file, replaces: true });
    else plan.kept++;
  }
  return plan;
}

const directoryOf = ({ kind, path }: FoundFile): string => (kind === 'directory' ? path : dirname(path));

/** The state in the destination of each directory that the files need, parents first. */
function directoryStates(found: readonly FoundFile[], { to, worktrees }: Destination): Map<string, DirectoryState> {
  const states = new Map<string, DirectoryState>([['.', 'exists']]);
  const visit = (path: string): DirectoryState => {
    const known = states.get(path);
    if (known) return known;
    // Below a new directory all is new, and below a blocked directory all is blocked.
    const parent = visit(dirname(path));
    const state = parent === 'exists' ? stateOnDisk(join(to, path), worktrees) : parent;
    states.set(path, state);
    return state;
  };
  for (const file of found) visit(directoryOf(file));
  return states;
}

function stateOnDisk(directory: string, worktrees: ReadonlySet<string>): DirectoryState {
  const existing = statOf(directory);
  if (!existing) return 'new';
  return existing.isDirectory() && !worktrees.has(directory) ? 'exists' : 'blocked';
}
