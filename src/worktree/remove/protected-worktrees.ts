// The worktrees that not even `--force` removes or moves.
import { join } from 'node:path';
import { Failure } from '../../core/failure.ts';
import { isInside, statOf } from '../../core/files.ts';
import { shellQuote, strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { findMoved } from '../../git/worktrees/links.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { halfMadeBranch } from '../guards.ts';
import { missingWorktree } from '../locate.ts';

/** The error to throw, if the worktree is protected. */
export async function protectionOf(repo: Repository, worktree: Worktree): Promise<Failure | undefined> {
  const { path, branch, locked, missing } = worktree;
  const name = strong(nameOf(worktree));
  if (worktree.isMain) return neverRemoved(`${strong(path)} is the main worktree, which is never removed`);
  if (locked !== undefined && !halfMadeBranch(worktree)) {
    const hint = `To unlock it, run git worktree unlock ${shellQuote(path)}`;
    return new Failure('locked', `The worktree of ${name} is locked${locked && ` (${locked})`}`, { hint });
  }
  if (missing) return protectionOfMissing(repo, worktree);
  if (halfMadeBranch(worktree)) return undefined;
  if (branch === (await repo.defaultBranch()))
    return neverRemoved(`${name} is the default branch, whose worktree is never removed`);
  const inner = await repo.worktreeAt((other) => other !== path && isInside(other, path));
  if (!inner) return undefined;
  const message = `The worktree of ${strong(nameOf(inner))} lies inside that of ${name}`;
  return new Failure('protected', message, { hint: `Move or remove ${shellQuote(inner.path)} first` });
}

export function neverRemoved(message: string): Failure {
  return new Failure('protected', message, { hint: 'Name another worktree. To see them all, run git worktree-list' });
}

/**
 * A worktree that counts as missing may still hold work: it may be unreadable, moved, or replaced by another checkout.
 */
function protectionOfMissing(repo: Repository, worktree: Worktree): Failure | undefined {
  const { path } = worktree;
  if (worktree.unreadable) return missingWorktree(worktree);
  if (findMoved(worktree, repo.commonDir)) {
    const message = `The worktree of ${strong(nameOf(worktree))} has lost its link to the repository, which was moved`;
    return new Failure('no_worktree', message, { hint: 'To mend it, run git worktree-doctor --fix' });
  }
  if (!statOf(join(path, '.git'))) return undefined;
  const hint = 'Move it away, then run the same command again';
  return new Failure('path_occupied', `${strong(path)} now holds another checkout`, { hint });
}
