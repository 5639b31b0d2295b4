// Empties the trash.
import { join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory, removeTree, statOf } from '../../core/files.ts';
import { DAY_MS } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { dropEntry, isRunning, type JournalEntry, readJournal } from '../../state/journal.ts';
import { withLock } from '../../state/lock.ts';
import type { RemovalStep } from '../../state/steps.ts';
import { statePath } from '../../state/store.ts';
import { refillSpares } from '../create/spare-checkouts.ts';
import { deleteRebuildable, emptyTrashOf, trashRoot } from './trash.ts';

const removalsOf = ({ steps }: JournalEntry): RemovalStep[] => steps.filter((step) => step.kind === 'worktree-removed');

/**
 * Runs `work` under the trash's lock. Undo and expiry both hold it, so that neither deletes a file that the other is
 * using.
 */
export function withTrash<T>({ repo, host }: Context, work: () => Promise<T>): Promise<T> {
  return withLock(host, statePath(repo, 'locks', 'trash'), work);
}

export function expiredOperations(context: Context): JournalEntry[] {
  const oldest = oldestKept(context);
  return readJournal(context.repo).filter((entry) => Date.parse(entry.time) <= oldest && !isRunning(entry));
}

/** Deletes what can be rebuilt, spares that are not wanted, and all that is older than `keepDays`. */
export async function sweepTrash(context: Context): Promise<void> {
  const { repo } = context;
  for (const step of readJournal(repo).flatMap(removalsOf)) bestEffort(() => deleteRebuildable(step));
  if (statOf(statePath(repo, 'spares'))) await refillSpares(context);
  await withTrash(context, async () => {
    for (const entry of expiredOperations(context)) {
      for (const step of removalsOf(entry)) emptyTrashOf(step);
      await dropEntry(repo, entry.id);
    }
    // Saved edits belong to no step. A damaged entry keeps its trash, as its file still has its name.
    const claimed = listDirectory(statePath(repo, 'operations')).map((name) => name.replace(/\..*/, ''));
    for (const name of listDirectory(trashRoot(repo)).filter((each) => !claimed.includes(each.replace(/-.*/, '')))) {
      const path = join(trashRoot(repo), name);
      if ((statOf(path)?.mtimeMs ?? 0) <= oldestKept(context)) removeTree(path);
    }
  });
}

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
