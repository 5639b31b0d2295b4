// Git shows a submodule as changed whether someone moved its checkout, or the pointer moved and the checkout did not.

import { resolveCommit } from '../commits/resolve-commit.ts';
import { isAncestor } from '../history/ancestry.ts';
import { type ReflogEntry, readReflog } from '../refs/reflogs.ts';
import type { Git } from '../run.ts';
import { commitsPointingAt, stagedPointer, submoduleAt } from './pointers.ts';

/**
 * `moved`: someone checked that commit out on purpose. `stale`: the pointer has moved and the checkout has not.
 * `outdated`: someone moved a checkout that was stale, so staging it would undo the pointer's later updates.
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
  // In the superproject's reflog, `before` is the last HEAD whose pointer named the checked-out commit, and `departure`
  // is the entry that came next.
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

/**
 * Whether a reflog entry undoes the commit of the entry before it. That commit's changes, including any move of the
 * submodule, are then uncommitted work, so the checkout is not stale.
 */
function takesBackCommit({ message }: ReflogEntry, previous: ReflogEntry): boolean {
  return (
    /^(reset:|worktree-llm: undo|commit-llm: roll back)/.test(message) &&
    /^(commit|worktree-llm)/.test(previous.message)
  );
}
