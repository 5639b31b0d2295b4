import { distance } from 'fastest-levenshtein';

/** The candidates of which `name` could be a misspelling, closest first. */
export function nearNames(name: string, candidates: Iterable<string>): string[] {
  const typed = name.toLowerCase();
  const tolerance = Math.max(typed.length > 2 ? 2 : 1, Math.floor(typed.length / 3));
  return [...new Set(candidates)]
    .map((candidate) => ({ candidate, edits: distance(typed, candidate.toLowerCase()) }))
    .filter(
      ({ candidate, edits }) => edits <= tolerance || (typed.length > 2 && candidate.toLowerCase().includes(typed)),
    )
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 3)
    .map(({ candidate }) => candidate);
}
