// The facts of `--full` that come from beyond one worktree's git data. Each source that fails costs only its own column.
import type { ListRow } from '../api/overview.ts';
import { tolerate } from '../core/failure.ts';
import { forgeStatuses } from '../forge/status.ts';
import type { Context } from '../state/context.ts';
import { findConflicts } from './conflicts.ts';
import type { Entry } from './entry.ts';

/** Takes each answer as it arrives. */
export type OnFacts = (entry: Entry, facts: Partial<ListRow>) => void;

type Source = (context: Context, entries: readonly Entry[], onFacts: OnFacts) => Promise<void>;

export const addExtras: Source = async (context, entries, onFacts) => {
  const ask = (source: Source): Promise<void> =>
    source(context, entries, onFacts).catch((error) => {
      const { message, hint } = tolerate(error);
      context.report.warn(message, hint);
    });
  await Promise.all([fromForge, fromTrialMerges].map(ask));
};

const fromForge: Source = async (context, entries, onFacts) => {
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

const fromTrialMerges: Source = async (context, entries, onFacts) => {
  const { conflicts, skipped = [] } = await findConflicts(context);
  for (const entry of entries) {
    const { name, worktree } = entry;
    const own = conflicts.flatMap(({ a, b, files }) =>
      a === name || b === name ? { branch: a === name ? b : a, files } : [],
    );
    onFacts(entry, { conflicts_with: worktree && !skipped.includes(name) ? own : undefined });
  }
};
