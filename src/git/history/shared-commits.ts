// Finds the commits on a branch that belong to another branch.

import { readReflog } from '../refs/reflogs.ts';
import type { Git, Sha } from '../run.ts';
import type { CommitRange } from './ranges.ts';

export interface SharedCommits {
  /** The full names of the refs that also have these commits. */
  holders: string[];
  subjects: string[];
}

const MOST_COMMITS_ASKED_ABOUT = 100;

/** The commits of a range that were not made on `branch`, and that a ref which passes `isOther` has too. */
export async function sharedCommits(
  git: Git,
  branch: string,
  { start, tip }: CommitRange,
  isOther: (ref: string) => boolean,
): Promise<SharedCommits> {
  const list = (...excluded: string[]): Promise<string[]> =>
    git.lines(['rev-list', '--reverse', '--no-commit-header', '--format=%H %s', '--stdin'], {
      input: [tip, `^${start}`, ...excluded.map((ref) => `^${ref}`), ''].join('\n'),
    });
  const commitOf = (line: string): Sha => line.slice(0, line.indexOf(' '));
  const [all, reflog] = await Promise.all([list(), readReflog(git, `refs/heads/${branch}`)]);
  const madeHere = new Set(reflog.filter(({ message }) => message.startsWith('commit')).map(({ commit }) => commit));
  const unknown = all.filter((line) => !madeHere.has(commitOf(line)));
  if (unknown.length === 0) return { holders: [], subjects: [] };

  // A branch that also has the tip was made from `branch` or has merged it, and so does not count.
  const filters = unknown.slice(0, MOST_COMMITS_ASKED_ABOUT).map((line) => `--contains=${commitOf(line)}`);
  const query = ['--format=%(if)%(symref)%(then)%(else)%(refname)%(end)', `--no-contains=${tip}`, ...filters];
  const holders = (await git.lines(['for-each-ref', ...query, 'refs/heads/', 'refs/remotes/'])).filter(isOther);
  const unshared = new Set(holders.length > 0 ? await list(...holders) : all);
  const shared = unknown.filter((line) => !unshared.has(line));
  return { holders, subjects: shared.map((line) => line.slice(line.indexOf(' ') + 1)) };
}
