// Finds a worktree that was moved by hand, or whose repository was, and links the two again.
import type { Context } from '../../context/context.ts';
import { findMoved, relinkSubmodules, writeLinks } from '../../git/worktrees/links.ts';
import { renewUntrackedCache } from '../../git/worktrees/untracked-cache.ts';
import type { Worktree, WorktreeDirectories } from '../../git/worktrees/worktrees.ts';
import { replaceRecord } from '../../state/records.ts';
import { pathFor } from '../create/worktree-path.ts';

/** Where a missing worktree now is, with the git directory that its `.git` file still names. */
export async function findMovedWorktree(
  context: Context,
  worktree: Worktree,
): Promise<WorktreeDirectories | undefined> {
  if (!worktree.missing || worktree.unreadable || worktree.isMain) return undefined;
  return findMoved(worktree, context.repo.commonDir, worktree.branch ? [await pathFor(context, worktree.branch)] : []);
}

export async function mendLinks({ repo }: Context, worktree: Worktree, found: WorktreeDirectories): Promise<void> {
  const now = { path: found.path, gitDir: worktree.gitDir };
  writeLinks(now);
  await relinkSubmodules(repo.git, { path: worktree.path, gitDir: found.gitDir }, now);
  await renewUntrackedCache(repo.at(now), now.gitDir, worktree.path);
  if (worktree.branch) await replaceRecord(repo, worktree.branch, (record) => record && { ...record, path: now.path });
}
