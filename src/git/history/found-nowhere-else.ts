// Whether deleting a ref would lose commits.
import { asLines, type Git, type Sha } from '../run.ts';
import type { Worktree } from '../worktrees/worktrees.ts';

/** Whether the worktree's HEAD is detached, at a commit that no branch, tag or remote has. */
export async function hasCommitsOnNoBranch(git: Git, { detached, head }: Worktree): Promise<boolean> {
  return detached && head !== undefined && isFoundNowhereElse(git, head);
}

/** Whether no ref of `refsBesides(except, withCopies)` has the commit. */
export async function isFoundNowhereElse(git: Git, commit: Sha, except?: string, withCopies = false): Promise<boolean> {
  return (await git.text(['rev-list', '-1', commit, '--not', ...refsBesides(except, withCopies), '--'])) !== '';
}

/**
 * Arguments for `git rev-list` that name every branch, tag and remote-tracking ref, except `branch` and, with
 * `withCopies`, its copies on remotes.
 */
export function refsBesides(branch?: string, withCopies = false): string[] {
  const [local, copies] = [branch ? [`--exclude=${branch}`] : [], withCopies ? [`--exclude=*/${branch}`] : []];
  return [...local, '--branches', '--tags', ...copies, '--remotes'];
}

/** Whether `holders` have any commit that `tip` has and `bases` lack. A holder may be an option such as `--remotes`. */
export async function holdsAnyOf(
  git: Git,
  holders: readonly string[],
  tip: Sha,
  bases: readonly Sha[],
): Promise<boolean> {
  const count = (...more: string[]) => git.text(['rev-list', '--count', tip, '--not', ...bases, ...more, '--']);
  const [all, unheld] = await Promise.all([count(), count(...holders)]);
  return all !== unheld;
}

/** The local branches whose tip no other branch, tag or remote has. `tips` must hold every local branch. */
export async function branchesFoundNowhereElse(git: Git, tips: ReadonlyMap<string, Sha>): Promise<Set<string>> {
  const args = ['rev-list', '--parents', '--stdin', '--not', '--tags', '--remotes'];
  const lines = (await git.lines(args, { input: asLines([...tips.values()]) })).map((line) => line.split(' '));
  // A tip is held elsewhere if it is a parent of another branch's commit, or if two branches share it.
  const heads = new Set(lines.map(([commit]) => commit));
  for (const parent of lines.flatMap((commits) => commits.slice(1))) heads.delete(parent);
  const seen = new Set<Sha>();
  for (const tip of tips.values()) {
    if (seen.has(tip)) heads.delete(tip);
    seen.add(tip);
  }
  return new Set([...tips].flatMap(([branch, tip]) => (heads.has(tip) ? branch : [])));
}
