import type { PastCommit } from '../../git/commits/read-messages.ts';
import type { ChangedFile } from '../diff/read-change.ts';

/** The constants of BM25, the ranking that is used here. Each term counts once in a commit. */
const LENGTH_WEIGHT = 0.75;
const SATURATION = 1.2;
const MOST_PATHS = 50;

/** The past commits that share paths and words with a change, most alike first. */
export function similarCommits(history: readonly PastCommit[], files: readonly ChangedFile[]): PastCommit[] {
  const sample = files.slice(0, MOST_PATHS);
  const changedLines = sample.flatMap(({ lines }) => lines.filter((line) => /^[-+@]/.test(line)).slice(0, 40));
  const query = new Set([...sample.flatMap(({ path }) => termsOfPath(path)), ...wordsOf(changedLines.join(' '))]);
  const documents = history.map((commit) => {
    const terms = new Set([...commit.paths.slice(0, MOST_PATHS).flatMap(termsOfPath), ...wordsOf(commit.subject)]);
    return { commit, size: terms.size, shared: [...terms].filter((term) => query.has(term)) };
  });
  const holders = new Map<string, number>();
  for (const term of documents.flatMap(({ shared }) => shared)) holders.set(term, (holders.get(term) ?? 0) + 1);
  const averageSize = documents.reduce((sum, { size }) => sum + size, 0) / documents.length;
  const rarity = (term: string): number => {
    const count = holders.get(term) ?? 0;
    // A shared word may be a coincidence, so it weighs less than a shared path.
    return Math.log(1 + (documents.length - count + 0.5) / (count + 0.5)) * (term.startsWith('/') ? 1 : 0.25);
  };
  return documents
    .filter(({ shared }) => shared.length > 0)
    .map(({ commit, size, shared }) => {
      const damping = 1 + SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * size) / averageSize);
      return { commit, score: shared.reduce((sum, term) => sum + rarity(term), 0) / damping };
    })
    .sort((a, b) => b.score - a.score)
    .map(({ commit }) => commit);
}

/** The path and each directory above it. */
function termsOfPath(path: string): string[] {
  const parts = path.split('/');
  return parts.map((_, index) => `/${parts.slice(0, index + 1).join('/')}`);
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[a-z][a-z0-9_]{3,}/g) ?? [];
}
