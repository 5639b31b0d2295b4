import type { CommitPair } from '../history/ranges.ts';
import { asLines, type Git, type Sha } from '../run.ts';

/** Every path that differs between two commits or trees. A rename counts as both its paths. */
export function changedPaths(git: Git, from: Sha, to: Sha): Promise<string[]> {
  return git.fields([
    'diff-tree',
    '-r',
    '-z',
    '--name-only',
    '--no-renames',
    '--ignore-submodules=none',
    from,
    to,
    '--',
  ]);
}

/** Every path that any commit of `base..tip` adds, even one that a later commit deletes again. */
export function pathsEverAdded(git: Git, base: Sha, tip: Sha): Promise<string[]> {
  const flags = ['-z', '--format=', '--name-only', '--no-renames', '--no-relative', '--diff-filter=A'];
  return git.fields(['log', ...flags, `${base}..${tip}`, '--']);
}

/**
 * For each `[tip, other]`, the files that differ between the two, and the directories that only `other` has.
 * A rename counts as both its paths.
 */
export async function pathsBetween(git: Git, pairs: readonly CommitPair[]): Promise<string[][]> {
  const unique = [...new Set(pairs.map((pair) => pair.join(' ')))];
  if (unique.length === 0) return [];
  const flags = ['--always', '-r', '-t', '-z', '--raw', '--no-renames', '--ignore-submodules=none'];
  // Given two commits on a line, diff-tree treats the second as the first one's parent.
  const fields = await git.fields(['diff-tree', '--stdin', ...flags], { input: asLines(unique) });
  const lists: string[][] = [];
  for (let index = 0; index < fields.length; index++) {
    const modes = fields[index] ?? '';
    if (!modes.startsWith(':')) lists.push([]);
    else if (/^:\d+ 040000/.test(modes)) index++;
    else lists.at(-1)?.push(fields[++index] ?? '');
  }
  return pairs.map((pair) => lists[unique.indexOf(pair.join(' '))] ?? []);
}

/**
 * Git's raw diff, which identifies a change by the blobs of its files before and after. It stays the same after a
 * reword, or a rebase onto commits that change only other files.
 */
export function rawDiff(git: Git, from: Sha, to: Sha): Promise<string> {
  return git.text(['diff-tree', '-r', '--raw', '--no-abbrev', '--no-renames', from, to, '--']);
}
