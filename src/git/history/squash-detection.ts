import type { Git, Sha } from '../run.ts';
import { asLines, type CommitPair } from './many-commits.ts';

const COUNT_LINES = ['diff-tree', '--stdin', '--always', '-r', '--numstat', '--no-renames', '--no-textconv'];

/**
 * For each branch, given as its tip and merge base, whether `target` may hold a squashed or rebased copy of it. False is
 * certain: a copy changes a file by as many lines as the branch did, or as its last commit did. This takes one walk of
 * the history for all the branches, where comparing patches takes two for each.
 */
export async function mayBeCopied(git: Git, target: Sha, branches: readonly CommitPair[]): Promise<boolean[]> {
  if (branches.length === 0) return [];
  const [diffs, floor] = await Promise.all([
    // A second commit on a line replaces the first one's parents for good, so each tip comes alone first.
    git.text(COUNT_LINES, { input: asLines(branches.flatMap(([tip, base]) => [tip, `${tip} ${base}`])) }),
    git.text(['merge-base', '--octopus', target, ...branches.map(([, base]) => base)], { allow: [1] }),
  ]);
  // One file of each diff will do, so it is one whose name git did not quote.
  const samples = diffs
    .split(/^[0-9a-f]{40,64}$/m)
    .slice(1)
    .map((diff) => /^\S+\t\S+\t([^"].*)$/m.exec(diff));
  const paths = new Set(samples.flatMap((sample) => sample?.[1] ?? []));
  if (paths.size === 0) return branches.map(() => true);
  const commits = await git.lines(['--literal-pathspecs', 'rev-list', '--no-merges', '--full-history', '--stdin'], {
    input: asLines([target, ...(floor ? [`^${floor}`] : []), '--', ...paths]),
  });
  const seen = new Set(await git.lines(COUNT_LINES, { input: asLines(commits) }));
  return branches.map((_, index) => samples.slice(2 * index, 2 * index + 2).some((line) => !line || seen.has(line[0])));
}
