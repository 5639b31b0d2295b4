// Which commits and changes of a range belong to a branch.
import { dirname, join, relative } from 'node:path';
import { readReflog } from '../refs/reflogs.ts';
import type { Git, Sha } from '../run.ts';
import { changedPaths, isAncestor } from './ranges.ts';

/** The commits that come after `start`, up to `tip`. */
export interface CommitRange {
  start: Sha;
  tip: Sha;
}

export interface SharedCommits {
  /** The full names of the refs that also have these commits. */
  holders: string[];
  subjects: string[];
}

const MOST_COMMITS_ASKED_ABOUT = 100;

/** The commits of a range that were not made on `branch`, and that are also on a ref for which `isOther` holds. */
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

/** The newest commit of `tip`'s history that a ref once had, according to its reflog, and has lost since. */
export async function lastDropped(git: Git, ref: string, tip: Sha): Promise<Sha | undefined> {
  const commit = await git.text(['merge-base', '--fork-point', ref, tip], { allow: [1, 128] });
  return commit && !(await isAncestor(git, commit, ref)) ? commit : undefined;
}

/** The paths that `rebased` changes although no commit of `original` does, even allowing for the new base's renames. */
export async function unexplainedPaths(git: Git, original: CommitRange, rebased: CommitRange): Promise<string[]> {
  const log = ['log', '-z', '--format=', '--name-only', '--no-renames', '--no-relative', '--ignore-submodules=none'];
  const [touched, changed] = await Promise.all([
    git.fields([...log, `${original.start}..${original.tip}`, '--']),
    changedPaths(git, rebased.start, rebased.tip),
  ]);
  const own = new Set(touched);
  const others = changed.filter((path) => !own.has(path));
  if (others.length === 0) return [];
  const renames = await renamesBetween(git, original.start, rebased.start);
  return others.filter((path) => !renames.some((rename) => earlierPaths(path, rename).some((each) => own.has(each))));
}

/** What `path` was called before a rename of the file itself, or of a directory above it. */
function earlierPaths(path: string, { from, to }: { from: string; to: string }): string[] {
  if (path === to) return [from];
  const paths: string[] = [];
  for (let [old, now] = [dirname(from), dirname(to)]; old !== now; [old, now] = [dirname(old), dirname(now)]) {
    paths.push(join(old, relative(now, path)));
  }
  return paths;
}

async function renamesBetween(git: Git, from: Sha, to: Sha): Promise<{ from: string; to: string }[]> {
  const fields = await git.fields(['diff-tree', '-r', '-z', '-M', '-l0', '--name-status', '--diff-filter=R', from, to]);
  const renames = [];
  for (let index = 0; index < fields.length; index += 3)
    renames.push({ from: fields[index + 1] ?? '', to: fields[index + 2] ?? '' });
  return renames;
}
