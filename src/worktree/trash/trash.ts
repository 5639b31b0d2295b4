// Moves a worktree into the trash, and deletes what is there.

import { mkdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { bestEffort, errno } from '../../core/failure.ts';
import { listDirectory, removeTree, statOf } from '../../core/files.ts';
import { randomId } from '../../core/ids.ts';
import type { Repository } from '../../git/repository.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { type JournalEntry, type Operation, readJournal } from '../../state/journal.ts';
import type { RemovalStep, Step } from '../../state/steps.ts';
import { statePath } from '../../state/store.ts';
import type { LockedContext } from '../branch/lock.ts';

/** A worktree on another file system than the repository's goes to this trash, which lies beside the worktree. */
const NEARBY_TRASH = '.worktree-llm-trash';
/** The directory, beside a removal's `files`, for what a build can make again. `sweepTrash` deletes it at once. */
const REBUILDABLE = 'rebuildable';

export const trashRoot = (repo: Repository): string => statePath(repo, 'trash');

export const removalsOf = ({ steps }: JournalEntry): (Step & RemovalStep)[] =>
  steps.filter((step) => step.kind === 'worktree-removed');

/** A new place in the trash, which does not exist yet. */
export function trashPath(repo: Repository, operationId: string): string {
  return join(trashRoot(repo), `${operationId}-${randomId()}`);
}

export function makePrivateDirectory(path: string): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
}

/** Renames the worktree's directory and then its git directory, after which git no longer lists the worktree. */
export function moveToTrash(locked: LockedContext, operation: Operation, step: RemovalStep, worktree: Worktree): void {
  const { path, missing } = worktree;
  makePrivateDirectory(step.trash);
  if (!missing) {
    try {
      renameSync(path, step.files);
    } catch (error) {
      if (errno(error) !== 'EXDEV') throw error;
      const nearby = join(dirname(path), NEARBY_TRASH);
      operation.complete(step, { files: join(nearby, basename(step.trash), 'files') });
      makePrivateDirectory(dirname(step.files));
      writeFileSync(join(nearby, '.gitignore'), '*\n');
      renameSync(path, step.files);
    }
  }
  moveGitDirToTrash(locked, step);
}

/** The removal of this worktree, if one was killed between its two renames. */
export function findInterruptedRemoval(repo: Repository, { gitDir, missing }: Worktree): RemovalStep | undefined {
  if (!missing) return undefined;
  const step = readJournal(repo)
    .flatMap(removalsOf)
    .find((each) => each.gitDir === gitDir);
  if (!step || step.undone) return undefined;
  return statOf(step.files) && !statOf(join(step.trash, 'git')) ? step : undefined;
}

export function moveGitDirToTrash(_locked: LockedContext, { gitDir, trash, files }: RemovalStep): void {
  renameSync(gitDir, join(trash, 'git'));
  // The `.git` file is deleted, or a process that still runs in the trashed directory could act on a later worktree
  // whose git directory has the same name.
  bestEffort(() => rmSync(join(files, '.git'), { force: true }));
}

/** Moves rebuildable paths out of the trashed worktree, so that undo never restores a half-deleted directory. */
export function setAsideRebuildable({ files }: RemovalStep, paths: readonly string[]): void {
  const aside = join(dirname(files), REBUILDABLE);
  makePrivateDirectory(aside);
  for (const [index, path] of paths.entries()) bestEffort(() => renameSync(join(files, path), join(aside, `${index}`)));
}

export function deleteRebuildable({ files }: RemovalStep): void {
  removeTree(join(dirname(files), REBUILDABLE));
}

/** Deletes all that one removal put in the trash, and a nearby trash that is then empty. */
export function emptyTrashOf({ trash, files }: RemovalStep): void {
  for (const directory of [dirname(files), trash]) removeTree(directory);
  const nearby = dirname(dirname(files));
  if (basename(nearby) !== NEARBY_TRASH || listDirectory(nearby).length > 1) return;
  rmSync(join(nearby, '.gitignore'), { force: true });
  bestEffort(() => rmdirSync(nearby));
}
