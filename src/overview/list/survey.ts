import type { MainState } from '../../api/overview.ts';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { Cache } from '../cache.ts';
import { addChanges, addLineCounts, type EarlyChanges } from './changes.ts';
import { addHistory, type HistoryOptions } from './history.ts';
import { checkoutOf, type Entry, markBroken } from './row.ts';

export interface SurveyOptions extends Partial<HistoryOptions> {
  /** False leaves out the count of uncommitted lines, which takes a child process after each edit. */
  countLines?: boolean;
  /** For a survey of the current worktree alone. */
  changes?: EarlyChanges;
}

/** Fills in what git knows of each entry. It takes no lock and writes no index or object; a failure marks one row. */
export async function survey(context: Context, entries: readonly Entry[], options: SurveyOptions = {}): Promise<void> {
  const { repo, host } = context;
  const { cache = new Cache(repo, 'facts'), signal = host.signal, countLines = true, onChange } = options;
  const settle = (entry: Entry): void => {
    const { row, integration } = entry;
    row.main_state = mainState(entry);
    if (row.main_state === 'integrated' && integration?.kind === 'integrated')
      row.integration_reason = integration.reason;
    onChange?.();
  };
  const history = async (some: readonly Entry[]): Promise<void> => {
    signal.throwIfAborted();
    try {
      await addHistory(repo, some, { ...options, cache, signal });
    } catch (error) {
      tolerate(error);
      // Halving finds the entry at fault, and spares the others.
      const half = some.length >> 1;
      if (half > 0) return history(some.slice(0, half)).then(() => history(some.slice(half)));
      for (const entry of some) markBroken(entry, error);
    }
    some.forEach(settle);
  };
  const files = async (entry: Entry): Promise<void> => {
    signal.throwIfAborted();
    try {
      await addChanges(entry, options.changes);
      if (countLines) await addLineCounts(entry, cache);
    } catch (error) {
      markBroken(entry, error);
    }
    settle(entry);
  };
  await Promise.all([mapInParallel(entries, files), history(entries)]).finally(() => cache.save());
}

/** Undefined while something that it depends on is still to come. */
function mainState(entry: Entry): MainState | undefined {
  const { row, tip, trunk, worktree, integration, changes } = entry;
  if (row.branch === trunk.branch) return 'is_main';
  if (row.error) return 'unknown';
  if (!integration || (checkoutOf(entry) && !changes)) return undefined;
  if (!tip) return worktree && trunk.tip ? 'orphan' : 'unknown';
  if (integration.kind === 'orphan') return 'orphan';
  if (integration.kind === 'unknown' || !row.main) return 'unknown';
  // A worktree that cannot be seen may hold anything.
  const clean = !worktree || (changes?.length === 0 && !worktree.paused);
  if (tip === trunk.tip) return clean ? 'empty' : 'same_commit';
  if (integration.kind === 'integrated' && clean) return 'integrated';
  if (integration.kind === 'unmerged' && integration.conflicts) return 'would_conflict';
  if (row.main.ahead === 0) return 'behind';
  return row.main.behind === 0 ? 'ahead' : 'diverged';
}
