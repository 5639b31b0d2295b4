// Git shows a submodule as changed whether someone moved its checkout, or the pointer moved and the checkout did not.

import { resolveCommit } from '../commits/resolve-commit.ts';
import { isAncestor } from '../history/ancestry.ts';
import { type ReflogEntry, readReflog } from '../refs/reflogs.ts';
import type { Git } from '../run.ts';
import { commitsPointingAt, stagedPointer, submoduleAt } from './pointers.ts';

/**
 * `moved`: someone chose that commit. `stale`: the pointer has left the checkout behind. `outdated`: the checkout was
 * moved from an older pointer, so staging it would take back the pointer's later updates.
 */
export type SubmoduleState = 'moved' | 'stale' | 'outdated';

/** Why the checkout of a submodule is not at the staged pointer. The reflogs of both repositories tell. */
export async function submoduleState(git: Git, path: string): Promise<SubmoduleState> {
  const submodule = submoduleAt(git, path);
  const [pointer, checkedOut] = await Promise.all([
    stagedPointer(git, path),
    submodule && resolveCommit(submodule, 'HEAD'),
  ]);
  if (!submodule || !pointer || !checkedOut) return 'moved';

  const [outer, inner] = await Promise.all([readReflog(git, 'HEAD'), readReflog(submodule, 'HEAD')]);
  const matching = await commitsPointingAt(git, [...new Set(outer.map(({ commit }) => commit))], path, checkedOut);
  const last = outer.findIndex(({ commit }) => matching.has(commit));
  // `before` is the parent's last HEAD that pointed at the checked-out commit, and `departure` is the move away from
  // it.
  const [before, departure] = [outer[last], outer[last - 1]];
  if (before && departure && !takesBackCommit(departure, before)) {
    const isUntouchedSince = (inner[0]?.time ?? 0) <= departure.time;
    if (isUntouchedSince) return 'stale';
  }

  const hasSeenPointer =
    inner.some(({ commit }) => commit === pointer) ||
    (await isAncestor(submodule, pointer, checkedOut).catch(() => false));
  return hasSeenPointer ? 'moved' : 'outdated';
}

/** A commit that was taken back leaves its changes as uncommitted work, including a move of the submodule. */
function takesBackCommit({ message }: ReflogEntry, previous: ReflogEntry): boolean {
  return (
    /^(reset:|worktree-llm: undo|commit-llm: roll back)/.test(message) &&
    /^(commit|worktree-llm)/.test(previous.message)
  );
}
