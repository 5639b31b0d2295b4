// Moves worktrees into the trash and back. The checks that come before a removal are in ../remove/remove-one.ts.
import { mkdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { bestEffort, errno } from '../../core/failure.ts';
import { listDirectory, removeTree, statOf } from '../../core/files.ts';
import { randomId } from '../../core/ids.ts';
import type { Repository } from '../../git/repository.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { type Operation, readJournal } from '../../state/journal.ts';
import type { RemovalStep } from '../../state/steps.ts';
import { statePath } from '../../state/store.ts';

/** The trash for a worktree on another file system than the repository's. It lies beside that worktree. */
const NEARBY_TRASH = '.worktree-llm-trash';
/** The directory, beside a removal's `files`, for what a build can make again. The sweep deletes it at once. */
const REBUILDABLE = 'rebuildable';

export const trashRoot = (repo: Repository): string => statePath(repo, 'trash');

/** A new place in the trash, which does not exist yet. */
export function trashPath(repo: Repository, operationId: string): string {
  return join(trashRoot(repo), `${operationId}-${randomId()}`);
}

export function makePrivateDirectory(path: string): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
}

/** Two renames: the directory, then its git directory, which unregisters it. */
export function moveToTrash(operation: Operation, step: RemovalStep, { path, gitDir, missing }: Worktree): void {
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
  unregister(step, gitDir);
}

/** If a removal was killed between its two renames, makes the second. */
export function finishInterruptedRemoval(repo: Repository, { gitDir, missing }: Worktree): boolean {
  const steps = missing ? readJournal(repo).flatMap((entry) => entry.steps) : [];
  const step = steps.filter((each) => each.kind === 'worktree-removed').find((each) => each.gitDir === gitDir);
  if (!step || !statOf(step.files) || statOf(join(step.trash, 'git')) || step.undone) return false;
  unregister(step, gitDir);
  return true;
}

function unregister({ trash, files }: RemovalStep, gitDir: string): void {
  renameSync(gitDir, join(trash, 'git'));
  // Without its `.git` file, a process that still stands in the directory cannot reach a later worktree that gets the
  // same git directory.
  bestEffort(() => rmSync(join(files, '.git'), { force: true }));
}

/**
 * Moves rebuildable paths out of the trashed worktree, so that undo never restores one that the sweep has half deleted.
 */
export function setAsideRebuildable({ files }: RemovalStep, paths: readonly string[]): void {
  const aside = join(dirname(files), REBUILDABLE);
  makePrivateDirectory(aside);
  for (const [index, path] of paths.entries()) bestEffort(() => renameSync(join(files, path), join(aside, `${index}`)));
}

export function deleteRebuildable({ files }: RemovalStep): void {
  removeTree(join(dirname(files), REBUILDABLE));
}

export function emptyTrashOf({ trash, files }: RemovalStep): void {
  for (const directory of [dirname(files), trash]) removeTree(directory);
  const nearby = dirname(dirname(files));
  if (basename(nearby) !== NEARBY_TRASH || listDirectory(nearby).length > 1) return;
  rmSync(join(nearby, '.gitignore'), { force: true });
  bestEffort(() => rmdirSync(nearby));
}
