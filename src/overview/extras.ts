// The facts of `--full` that come from beyond one worktree's git data. Each source that fails costs only its own column.
import { tolerate } from '../core/failure.ts';
import { forgeStatuses } from '../forge/status.ts';
import { findConflicts } from './conflicts.ts';
import type { Source } from './entry.ts';

/** Asks the sources together. One that fails is a warning. */
export async function askSources(
  sources: readonly Source[],
  ...[context, entries, onFacts]: Parameters<Source>
): Promise<void> {
  const ask = (source: Source): Promise<void> =>
    source(context, entries, onFacts).catch((error) => {
      const { message, hint } = tolerate(error);
      context.report.warn(message, hint);
    });
  await Promise.all(sources.map(ask));
}

export const summaries: Source = async (context, entries, onFacts) => {
  if (context.settings.get('summaries')) await (await import('./summaries.ts')).fromModel(context, entries, onFacts);
};

const forge: Source = async (context, entries, onFacts) => {
  const statuses = await forgeStatuses(
    context,
    entries.flatMap(({ row, isRemote }) => (isRemote ? [] : (row.branch ?? []))),
  );
  for (const entry of entries) {
    const { ci, pr } = statuses.get(entry.name) ?? {};
    if (ci?.reason) context.report.warn(`No CI status: ${ci.reason}`);
    onFacts(entry, { ci, pr });
  }
};

const conflicts: Source = async (context, entries, onFacts) => {
  const { conflicts: pairs, skipped = [] } = await findConflicts(context);
  for (const entry of entries) {
    const { name, worktree } = entry;
    const own = pairs.flatMap(({ a, b, files }) =>
      a === name || b === name ? { branch: a === name ? b : a, files } : [],
    );
    onFacts(entry, { conflicts_with: worktree && !skipped.includes(name) ? own : undefined });
  }
};

export const FULL_SOURCES = [forge, conflicts, summaries];
