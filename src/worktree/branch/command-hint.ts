import { shellQuote } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';

/** `git -C <the branch's worktree>`, for a hint. If there is no worktree, running the hint makes one. */
export async function gitOn(repo: Repository, branch: string): Promise<string> {
  const worktree = await repo.worktreeOf(branch);
  return `git -C ${worktree ? shellQuote(worktree.path) : `"$(git worktree-switch ${shellQuote(branch)})"`}`;
}
