// What each worktree brings to a trial merge: its last commit and its uncommitted work.
import { join } from 'node:path';
import { tolerate } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { summarizeCommits } from '../../git/commits/summaries.ts';
import { pathsBetween } from '../../git/diff/changed-paths.ts';
import { divergences } from '../../git/history/ahead-behind.ts';
import type { CommitPair } from '../../git/history/ranges.ts';
import { type TrialMerge, trialMerges } from '../../git/history/trial-merges.ts';
import { readStatus } from '../../git/index/status.ts';
import type { ScratchStore } from '../../git/objects/scratch-store.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { tipOf } from '../last-own-commit.ts';

/** One party to a trial merge: a commit, and the uncommitted work on top of it. */
export interface Side {
  name: string;
  head: Sha;
  worktree?: Worktree;
  uncommitted: string[];
}

/** A side, measured from its merge base with a target. */
export interface ForkedSide extends Side {
  mergeBase: Sha;
  /** The paths that the side has changed since the merge base, committed or not. */
  paths: PathSet;
}

/** Called for each worktree that cannot be compared, with the reason. */
export type OnSkip = (name: string, reason: string) => void;

export class PathSet {
  readonly files: Set<string>;
  readonly directories = new Set<string>();

  constructor(paths: readonly string[]) {
    this.files = new Set(paths);
    for (const path of paths) {
      for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1)) {
        this.directories.add(path.slice(0, end));
      }
    }
  }

  /** Whether both sets have a path, or one has a file where the other has a directory. */
  meets(other: PathSet): boolean {
    return [...this.files].some((path) => other.has(path)) || [...other.files].some((path) => this.has(path));
  }

  has(path: string): boolean {
    return this.files.has(path) || this.directories.has(path);
  }
}

/** Each worktree at its last commit, with no uncommitted work. A paused rebase stands at its branch's tip. */
export async function committedSides(repo: Repository, worktrees: readonly Worktree[]): Promise<Side[]> {
  const sides = worktrees.map(async (worktree): Promise<Side[]> => {
    const head = await tipOf(repo, worktree);
    return head ? [{ name: nameOf(worktree), head, worktree, uncommitted: [] }] : [];
  });
  return (await Promise.all(sides)).flat();
}

/** Adds each side's uncommitted work, with a `git status`. */
export async function withUncommitted(repo: Repository, committed: readonly Side[], onSkip: OnSkip): Promise<Side[]> {
  const sides = await mapInParallel(committed, async (side): Promise<Side[]> => {
    repo.host.signal.throwIfAborted();
    const { name, head, worktree } = side;
    // During a paused rebase only the branch's tip is used: the files hold conflict markers and belong to another HEAD.
    if (!worktree || worktree.missing || worktree.head !== head) return [side];
    try {
      const entries = await readStatus(repo.at(worktree), { untracked: 'all' });
      const files = entries.flatMap(({ path, from }) => (from ? [path, from] : path));
      // A directory that is gone counts as changed: if it was moved, it conflicts with a file that another side adds.
      const lost = [...new PathSet(files).directories].filter((path) => !statOf(join(worktree.path, path)));
      return [{ name, head: worktree.head, worktree, uncommitted: [...files, ...lost] }];
    } catch (error) {
      onSkip(name, tolerate(error).message);
      return [];
    }
  });
  return sides.flat();
}

/** Measures each side from its merge base with `target`. A side that has no merge base is skipped. */
export async function forksFrom(repo: Repository, target: Sha, all: Side[], onSkip: OnSkip): Promise<ForkedSide[]> {
  if (all.length === 0) return [];
  const commits = await summarizeCommits(
    repo.git,
    all.map(({ head }) => head),
  );
  const sides = all.filter((_, index) => commits[index]);
  const measured = await divergences(
    repo.git,
    sides.map(({ head }) => [head, target]),
  );
  const related = all.flatMap((side) => {
    const mergeBase = measured[sides.indexOf(side)]?.mergeBase;
    if (!mergeBase) onSkip(side.name, 'It shares no history with the others, or the clone is too shallow to show any');
    return mergeBase ? { ...side, mergeBase } : [];
  });
  const committed = await pathsBetween(
    repo.git,
    related.map(({ head, mergeBase }) => [head, mergeBase]),
  );
  return related.map((side, index) => ({
    ...side,
    paths: new PathSet([...(committed[index] ?? []), ...side.uncommitted]),
  }));
}

/**
 * The files in which each pair conflicts, by a real merge of all that each side holds. Undefined if git cannot tell.
 */
export async function conflictingFiles(
  scratch: ScratchStore,
  pairs: readonly (readonly [Side, Side])[],
  onSkip: OnSkip,
): Promise<(string[] | undefined)[]> {
  const { signal } = scratch.git.host;
  const commits = new Map<Side, Sha>();
  await mapInParallel([...new Set(pairs.flat())], async (side) => {
    signal.throwIfAborted();
    const { name, head, worktree, uncommitted } = side;
    try {
      commits.set(side, worktree && uncommitted.length > 0 ? await scratch.snapshot(worktree, head) : head);
    } catch (error) {
      onSkip(name, tolerate(error).message);
    }
  });
  const ready = pairs.filter((pair) => pair.every((side) => commits.has(side)));
  const input = ready.map(([a, b]): CommitPair => [commits.get(a) ?? '', commits.get(b) ?? '']);
  const merges = await trialMerges(scratch.git, input, signal);
  const byPair = new Map(ready.map((pair, index) => [pair, merges[index]]));
  return pairs.map((pair) => filesOf(byPair.get(pair)));
}

function filesOf(merge: TrialMerge | undefined): string[] | undefined {
  if (merge?.kind !== 'conflict') return merge && [];
  // A file that has to make way for a directory is reported as `<path>~<commit>`.
  return [...new Set(merge.files.map((file) => file.replace(/~[0-9a-f]{40,64}$/, '')))];
}
