import { shellQuote } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';

/** How a hint begins a git command that must run on `branch`, so that it works wherever it is pasted. */
export async function gitOn(repo: Repository, branch: string): Promise<string> {
  const worktree = await repo.worktreeOf(branch);
  return worktree ? `git -C ${shellQuote(worktree.path)}` : `git switch ${shellQuote(branch)} && git`;
}
