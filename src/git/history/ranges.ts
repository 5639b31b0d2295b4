// The commits that one commit has and another lacks.
import type { Git, Sha } from '../run.ts';

/** The subjects of the commits that `tip` has and `base` lacks, oldest first. */
export function subjectsBetween(git: Git, base: Sha, tip: Sha, touching: readonly string[] = []): Promise<string[]> {
  const flags = ['--reverse', '--no-merges', '--no-commit-header', '--encoding=UTF-8', '--format=%s', '--stdin'];
  const input = [`${base}..${tip}`, '--', ...touching.filter((path) => !path.includes('\n'))].join('\n');
  return git.lines(['--literal-pathspecs', 'rev-list', ...flags], { input });
}

/** The commits that `tip` has and `base` lacks, oldest first. */
export function commitsBetween(git: Git, base: Sha, tip: Sha): Promise<Sha[]> {
  return git.lines(['rev-list', '--reverse', `${base}..${tip}`, '--']);
}

/** How many commits `base..tip` holds, and how many of them are merges. */
export async function countCommits(git: Git, base: Sha, tip: Sha): Promise<{ commits: number; merges: number }> {
  const lines = base === tip ? [] : await git.lines(['rev-list', '--parents', `${base}..${tip}`, '--']);
  return { commits: lines.length, merges: lines.filter((line) => line.split(' ').length > 2).length };
}

export type CommitPair = readonly [tip: Sha, other: Sha];

/** The commits that come after `start`, up to `tip`. */
export interface CommitRange {
  start: Sha;
  tip: Sha;
}
