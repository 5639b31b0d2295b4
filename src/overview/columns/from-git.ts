// The findings that come from git. Finding them takes none of git's locks, and a failure marks only its own row.
import type { Context } from '../../context/context.ts';
import { inGroupsOf, mapInParallel } from '../../core/parallel.ts';
import { Cache, type CacheName } from '../cache.ts';
import { asFinding, checkoutOf, type Entry } from '../list/entry.ts';
import type { Findings } from '../list/row-facts.ts';
import type { ColumnSource, OnFindings } from './column-source.ts';
import { historyOf, readBranchLines, readGraph, readIntegrations } from './commits.ts';
import { type ChangesOptions, readChanges } from './uncommitted-changes.ts';

/** The cost of comparing branches in one walk of the history grows with the square of their number. */
const BRANCHES_PER_WALK = 250;

interface FromGitOptions extends ChangesOptions {
  /** Also counts the lines that each branch has changed. */
  full?: boolean;
  cacheName?: CacheName;
}

export function fromGit({ full, cacheName = 'facts', ...options }: FromGitOptions = {}): ColumnSource {
  return (context, entries, onFindings) => {
    const cache = new Cache(context.repo, cacheName);
    return Promise.all([
      mapInParallel(entries.filter(checkoutOf), async (entry) =>
        onFindings(entry, await findChanges(entry, cache, options)),
      ),
      mapInParallel(inGroupsOf(BRANCHES_PER_WALK, entries), (group) =>
        findCommits(context, group, { cache, full }, onFindings),
      ),
    ]).finally(() => cache.save());
  };
}

async function findChanges(entry: Entry, cache: Cache, options: ChangesOptions): Promise<Findings> {
  entry.context.host.signal.throwIfAborted();
  return readChanges(entry, cache, options).then((changes) => ({ changes }), asFinding);
}

async function findCommits(
  context: Context,
  entries: readonly Entry[],
  { cache, full }: { cache: Cache; full?: boolean },
  onFindings: OnFindings,
): Promise<void> {
  const handOver = (findings: Findings[]): void => {
    for (const [index, entry] of entries.entries()) onFindings(entry, findings[index] ?? {});
  };
  context.host.signal.throwIfAborted();
  try {
    const graph = await readGraph(context, entries, cache);
    const histories = entries.map((entry) => historyOf(entry, graph));
    handOver(histories.map((history) => ({ history })));
    const [integrations, lines] = await Promise.all([
      readIntegrations(context, entries, cache),
      full ? readBranchLines(context, histories, cache) : [],
    ]);
    handOver(integrations.map((integration, index) => ({ integration, lines: lines[index] })));
  } catch (error) {
    const failed = asFinding(error);
    if (entries.length === 1) return handOver([failed]);
    // After a failure each half of the entries is retried separately, so that only the entry at fault gets the error.
    for (const half of inGroupsOf(Math.ceil(entries.length / 2), entries)) {
      await findCommits(context, half, { cache, full }, onFindings);
    }
  }
}
