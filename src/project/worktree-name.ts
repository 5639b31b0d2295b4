// The template variable `worktree_name`, after which hooks name containers and databases.
import { basename, dirname } from 'node:path';
import { digest } from '../core/ids.ts';
import type { Repository } from '../git/repository.ts';
import type { WorktreeDirectories } from '../git/worktrees/worktrees.ts';
import { checkoutStatePath, readStateUnlessDamaged, writeState } from '../state/store.ts';
import { portOf } from './ports.ts';

/** Stored only for a worktree whose directory has the same name as another's. */
interface StoredName {
  name: string;
  /** The name of the directory for which `name` was chosen. */
  directory: string;
}

const namePath = (checkout: WorktreeDirectories): string => checkoutStatePath(checkout, 'name.json');

/** The name of the worktree's directory, unless another worktree had that name first. */
export function worktreeName(checkout: WorktreeDirectories): string {
  const stored = readStateUnlessDamaged<StoredName>(namePath(checkout));
  return stored?.directory === basename(checkout.path) ? stored.name : basename(checkout.path);
}

/**
 * The name that a worktree at `path` would get now. Two worktrees that are made together see each other, so no lock is
 * needed.
 */
export function freeNameFor(repo: Repository, path: string): string {
  const directory = basename(path);
  const isTaken = repo.worktreePaths().some((other) => other !== path && basename(other) === directory);
  return isTaken
    ? `${basename(dirname(path)).replace(/^\.+/, '')}-${directory}-${digest(path).slice(0, 4)}`
    : directory;
}

/**
 * Call this before the worktree gets its ports. A worktree that has ports may have run hooks already, and keeps its
 * name.
 */
export function claimWorktreeName(repo: Repository, checkout: WorktreeDirectories): void {
  if (portOf(checkout) === undefined) renewWorktreeName(repo, checkout);
}

/** Stores a distinct name if another worktree's directory has the same name. Call this after a move. */
export function renewWorktreeName(repo: Repository, checkout: WorktreeDirectories): void {
  const [name, directory] = [freeNameFor(repo, checkout.path), basename(checkout.path)];
  if (name !== directory && worktreeName(checkout) === directory)
    writeState(namePath(checkout), { name, directory } satisfies StoredName);
}
