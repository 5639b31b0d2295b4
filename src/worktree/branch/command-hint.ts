import { shellQuote } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';

/** How a hint begins a git command that runs in the branch's worktree, which the command makes if need be. */
export async function gitOn(repo: Repository, branch: string): Promise<string> {
  const worktree = await repo.worktreeOf(branch);
  return `git -C ${worktree ? shellQuote(worktree.path) : `"$(git worktree-switch ${shellQuote(branch)})"`}`;
}
