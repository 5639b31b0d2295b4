// Finds what a killed create has left behind.
import type { Repository } from '../../git/repository.ts';
import { isFilled } from '../../git/worktrees/add.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { creationLock, halfMadeBranch } from '../guards.ts';

/**
 * The worktree that a branch has already. A create that was killed after its checkout leaves an `unfinished` worktree,
 * which is completed. A `broken` worktree is missing or never got its files, and is replaced.
 */
export type Existing = { kind: 'ready' | 'unfinished' | 'broken'; worktree: Worktree } | { kind: 'none' };

export async function findExisting(repo: Repository, branch: string): Promise<Existing> {
  const worktree = (await halfMadeWorktree(repo, branch)) ?? (await repo.worktreeOf(branch));
  if (!worktree) return { kind: 'none' };
  if (worktree.missing) return { kind: 'broken', worktree };
  if (!halfMadeBranch(worktree)) return { kind: 'ready', worktree };
  return { kind: isFilled(worktree) ? 'unfinished' : 'broken', worktree };
}

/** The branch's worktree, if a create is still making it or was killed before it had finished. */
export async function halfMadeWorktree(repo: Repository, branch: string): Promise<Worktree | undefined> {
  return (await repo.lockedWorktrees()).find(({ locked }) => locked === creationLock(branch));
}
