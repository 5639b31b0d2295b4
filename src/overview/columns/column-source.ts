import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { type Entry, withFindings } from '../list/entry.ts';
import type { Findings } from '../list/row-facts.ts';

const REPOSITORIES_AT_ONCE = 2;

export type OnFindings = (entry: Entry, findings: Findings) => void;

/** Finds something out about the entries of one repository, and hands over each answer as it arrives. */
export type ColumnSource = (context: Context, entries: readonly Entry[], onFindings: OnFindings) => Promise<unknown>;

/**
 * Asks the sources side by side, and returns the entries with all that was found. `onUpdate` is called as each finding
 * arrives. A source that fails is a warning, and costs only its own columns.
 */
export async function askSources(
  entries: readonly Entry[],
  sources: readonly ColumnSource[],
  onUpdate?: OnFindings,
): Promise<Entry[]> {
  const latest = new Map(entries.map((entry) => [entry.id, entry]));
  const onFindings: OnFindings = (entry, findings) => {
    const updated = withFindings(latest.get(entry.id) ?? entry, findings);
    latest.set(entry.id, updated);
    onUpdate?.(updated, findings);
  };
  const findIn = (context: Context): Promise<unknown> => {
    const own = entries.filter((entry) => entry.context === context);
    const warn = (error: unknown): void => {
      const { message, hint } = tolerate(error);
      context.report.warn(message, hint);
    };
    return Promise.all(sources.map((source) => source(context, own, onFindings).catch(warn)));
  };
  await mapInParallel([...new Set(entries.map(({ context }) => context))], findIn, REPOSITORIES_AT_ONCE);
  return [...latest.values()];
}
