// Empties the trash.
import { join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory, removeTree, statOf } from '../../core/files.ts';
import { DAY_MS } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { dropEntry, isRunning, type JournalEntry, readJournal } from '../../state/journal.ts';
import { withLock } from '../../state/lock.ts';
import { statePath } from '../../state/store.ts';
import { refillSpares } from '../create/spare-checkouts.ts';
import { deleteRebuildable, emptyTrashOf, removalsOf, trashRoot } from './trash.ts';

/**
 * Runs `work` under the trash's lock. Undo and `sweepTrash` both take that lock, so that neither deletes a file that
 * the other is using.
 */
export function withTrash<T>({ repo, host }: Context, work: () => Promise<T>): Promise<T> {
  return withLock(host, statePath(repo, 'locks', 'trash'), work);
}

export function expiredOperations(context: Context): JournalEntry[] {
  const oldest = oldestKept(context);
  return readJournal(context.repo).filter((entry) => Date.parse(entry.time) <= oldest && !isRunning(entry));
}

/** Deletes the trash's rebuildable files, unwanted spare checkouts, and all that is older than `keepDays`. */
export async function sweepTrash(context: Context): Promise<void> {
  const { repo } = context;
  for (const step of readJournal(repo).flatMap(removalsOf)) bestEffort(() => deleteRebuildable(step));
  if (statOf(statePath(repo, 'spares'))) await refillSpares(context);
  await withTrash(context, async () => {
    for (const entry of expiredOperations(context)) {
      for (const step of removalsOf(entry)) emptyTrashOf(step);
      await dropEntry(repo, entry.id);
    }
    deleteUnclaimed(context);
  });
}

/**
 * Deletes the old directories in the trash whose operation has no file in the journal, such as edits that an abandoned
 * rebase saved. File names are compared, so that a damaged journal entry keeps its trash.
 */
function deleteUnclaimed(context: Context): void {
  const { repo } = context;
  const operationIds = listDirectory(statePath(repo, 'operations')).map((name) => name.replace(/\..*/, ''));
  for (const name of listDirectory(trashRoot(repo))) {
    if (operationIds.includes(name.replace(/-.*/, ''))) continue;
    const path = join(trashRoot(repo), name);
    if ((statOf(path)?.mtimeMs ?? 0) <= oldestKept(context)) removeTree(path);
  }
}

/** In bytes, including the trash that lies beside worktrees on other file systems. */
export function trashSize(repo: Repository): number {
  const elsewhere = readJournal(repo)
    .flatMap(removalsOf)
    .filter(({ files, trash }) => !files.startsWith(trash));
  return [trashRoot(repo), ...elsewhere.map(({ files }) => files)].reduce((sum, path) => sum + sizeOf(path), 0);
}

function sizeOf(path: string): number {
  const stats = bestEffort(() => statOf(path));
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return (bestEffort(() => listDirectory(path)) ?? []).reduce((sum, name) => sum + sizeOf(join(path, name)), 0);
}

function oldestKept({ settings }: Context): number {
  return Date.now() - settings.get('keepDays') * DAY_MS;
}
