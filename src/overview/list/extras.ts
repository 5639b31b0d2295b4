// The facts that come from beyond a worktree's own git data. A source that fails costs only its own column.
import { tolerate } from '../../core/failure.ts';
import { readProject } from '../../project/config/read.ts';
import type { Source } from './row.ts';

/** Dev servers and resources; with `full` also the forge, conflicts and summaries. Only the last wait for `surveyed`. */
export function extraSources({ full }: { full?: boolean }, surveyed = Promise.resolve()): Source[] {
  const later: Source = (...request) => surveyed.then(() => summaries(...request));
  return full ? [project, forge, conflicts, later] : [project];
}

export async function askSources(sources: readonly Source[], ...request: Parameters<Source>): Promise<void> {
  const [{ report }] = request;
  const ask = (source: Source): Promise<void> =>
    source(...request).catch((error) => {
      const { message, hint } = tolerate(error);
      report.warn(message, hint);
    });
  await Promise.all(sources.map(ask));
}

export const summaries: Source = async (context, entries, onFacts) => {
  if (context.settings.get('summaries')) await (await import('./summaries.ts')).fromModel(context, entries, onFacts);
};

const project: Source = async (context, entries, onFacts) => {
  const { url, resources } = await readProject(context);
  const hasOwners = [...resources.values()].some(({ exclusive }) => exclusive);
  if (!url && !hasOwners) return;
  const { devServers, holdings } = await import('./services.ts');
  await askSources([...(url ? [devServers] : []), ...(hasOwners ? [holdings] : [])], context, entries, onFacts);
};

const forge: Source = async (context, entries, onFacts) => {
  const { forgeStatuses } = await import('../../forge/status.ts');
  const branches = entries.flatMap(({ row, isRemote }) => (isRemote ? [] : (row.branch ?? [])));
  const statuses = await forgeStatuses(context, branches);
  for (const entry of entries) {
    const { ci, pr } = statuses.get(entry.name) ?? {};
    onFacts(entry, { ci, pr });
  }
  const reason = [...statuses.values()].find(({ ci }) => ci?.reason)?.ci?.reason;
  if (reason) context.report.warn(`No CI status: ${reason}`);
};

const conflicts: Source = async (context, entries, onFacts) => {
  const { findConflicts } = await import('../conflicts/conflicts.ts');
  const { conflicts: pairs, skipped = [] } = await findConflicts(context);
  for (const entry of entries) {
    const { name, worktree } = entry;
    const own = pairs.flatMap(({ a, b, files }) =>
      a === name || b === name ? { branch: a === name ? b : a, files } : [],
    );
    onFacts(entry, { conflicts_with: worktree && !skipped.includes(name) ? own : undefined });
  }
};
