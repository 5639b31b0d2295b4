// Checks that a rebase has brought in no change that is not the branch's own.

import { dirname, join, relative } from 'node:path';
import { changedPaths } from '../diff/changed-paths.ts';
import type { CommitRange } from '../history/ranges.ts';
import type { Git, Sha } from '../run.ts';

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
