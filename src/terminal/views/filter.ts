// How the picker and the dashboard find rows by what the user types.
import fuzzysort from 'fuzzysort';
import type { Entry } from '../../overview/list/entry.ts';
import type { Colors } from '../toolkit/style.ts';
import { words } from '../toolkit/text.ts';
import { nameCell } from './cells.ts';

/** Lets `fxauth` find `fix/auth`, and keeps out letters that are merely scattered through a name. */
const LEAST_SCORE = 0.2;

/**
 * The entries whose names are like the query, best first, then the entries that have every word of the query in their
 * name, ticket, description or task. Remote branches come after the rest.
 */
export function filterEntries(entries: readonly Entry[], query: string): readonly Entry[] {
  const terms = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (terms.length === 0) return entries;
  const byName = fuzzysort.go(query, entries, { key: nameCell, limit: 0, threshold: LEAST_SCORE });
  const byWords = entries.filter(({ name, row }) => {
    const text = words([row.branch && name, row.ticket, row.description, row.task]).toLowerCase();
    return terms.every((term) => text.includes(term));
  });
  const matches = [...new Set([...byName.map(({ obj }) => obj), ...byWords])];
  return matches.sort((a, b) => Number(a.isRemote) - Number(b.isRemote));
}

export function highlightedName(entry: Entry, query: string, { cyan }: Colors): string {
  const match = query.trim() ? fuzzysort.single(query, nameCell(entry)) : undefined;
  return match?.highlight((part) => cyan(part)).join('') ?? nameCell(entry);
}
