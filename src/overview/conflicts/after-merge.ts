// Finds the worktrees that a merge has just put in conflict with its target.
import type { Context } from '../../context/context.ts';
import { toFailure } from '../../core/failure.ts';
import { pathsBetween } from '../../git/diff/changed-paths.ts';
import { withScratchStore } from '../../git/objects/scratch-store.ts';
import type { Sha } from '../../git/run.ts';
import { mayHaveEdited } from '../../git/worktrees/edited-paths.ts';
import {
  committedSides,
  conflictingFiles,
  forksFrom,
  type OnSkip,
  PathSet,
  type Side,
  withUncommitted,
} from './sides.ts';

/**
 * The worktrees that conflict with `after` and did not with `before`. `git status` runs only in the worktrees that may
 * have changed a path that the target changed. The answer is only advice, so it never throws.
 */
export async function newlyConflicting(
  { repo, host }: Context,
  { target, before, after, except }: { target: string; before: Sha; after: Sha; except: readonly string[] },
): Promise<{ branch: string; files: string[] }[]> {
  const onSkip: OnSkip = (name, reason) => host.trace(`${name} was not compared. ${reason}`);
  try {
    const worktrees = await repo.worktreesOn((branch) => !branch || (branch !== target && !except.includes(branch)));
    if (worktrees.length === 0) return [];
    const moved = new PathSet((await pathsBetween(repo.git, [[after, before]])).flat());
    const sides = await committedSides(repo, worktrees);
    const [committed, edited] = await Promise.all([
      forksFrom(repo, after, sides, onSkip),
      mayHaveEdited(repo.git, worktrees, moved),
    ]);
    const suspects = committed.filter(
      ({ paths, worktree }) => paths.meets(moved) || edited.some((other) => other === worktree),
    );
    if (suspects.length === 0) return [];
    const forks = await withUncommitted(repo, suspects, onSkip);
    const targets = [before, after].map((head): Side => ({ name: target, head, uncommitted: [] }));
    const pairs = forks.flatMap((fork) => targets.map((side) => [side, fork] as const));
    const results = await withScratchStore(repo, (scratch) => conflictingFiles(scratch, pairs, onSkip));
    return forks.flatMap(({ name }, index) => {
      const [earlier, files] = results.slice(2 * index);
      return earlier?.length === 0 && files?.length ? { branch: name, files } : [];
    });
  } catch (error) {
    host.trace(toFailure(error).message);
    return [];
  }
}
