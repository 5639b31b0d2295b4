// The second step of a list: asks git, the project, the forge and the model about each entry.
import { forgeStatuses } from '../../forge/ci-status.ts';
import { findConflicts } from '../conflicts/conflicts.ts';
import type { Entry } from '../list/entry.ts';
import { askSources, type ColumnSource, type OnFindings } from './column-source.ts';
import { fromGit } from './from-git.ts';
import { markSafeToRemove } from './mark-safe-to-remove.ts';
import { fromModel } from './model-summaries.ts';
import { devServers, heldResources } from './url-and-resources.ts';

/** The entries with every column filled in. `full` adds what takes the network or many trial merges. */
export async function fillColumns(
  entries: readonly Entry[],
  { full = false, onUpdate }: { full?: boolean; onUpdate?: OnFindings },
): Promise<Entry[]> {
  const filled = await askSources(entries, [fromGit({ full }), ...sourcesBeyondGit(full)], onUpdate);
  return askSources(filled, full ? [markSafeToRemove, summaries] : [markSafeToRemove], onUpdate);
}

export function sourcesBeyondGit(full: boolean): ColumnSource[] {
  return [devServers, heldResources, ...(full ? [fromForge, conflicts] : [])];
}

/** Needs the findings of `fromGit`. */
export const summaries: ColumnSource = async (context, entries, onFindings) => {
  if (!context.settings.get('summaries')) return;
  await fromModel(context, entries, onFindings);
};

const fromForge: ColumnSource = async (context, entries, onFindings) => {
  const branches = entries.flatMap(({ branch, isRemote }) => (isRemote ? [] : (branch ?? [])));
  const statuses = await forgeStatuses(context, branches);
  for (const entry of entries) {
    const { ci, pr } = statuses.get(entry.name) ?? {};
    onFindings(entry, { ci, pr });
  }
  const reason = [...statuses.values()].find(({ ci }) => ci?.reason)?.ci?.reason;
  if (reason) context.report.warn(`No CI status: ${reason}`);
};

const conflicts: ColumnSource = async (context, entries, onFindings) => {
  const { conflicts: pairs, skipped = [] } = await findConflicts(context);
  for (const entry of entries) {
    const { name, worktree } = entry;
    const own = pairs.flatMap(({ a, b, files }) =>
      a === name || b === name ? { branch: a === name ? b : a, files } : [],
    );
    onFindings(entry, { conflicts_with: worktree && !skipped.includes(name) ? own : undefined });
  }
};
