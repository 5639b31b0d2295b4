import type { Repository } from '../repository.ts';
import type { Git } from '../run.ts';
import { branchConfig } from './branch-config.ts';

/** The reflog and the config are renamed too, and the HEAD of the branch's worktree follows. */
export async function renameBranch(git: Git, from: string, to: string): Promise<void> {
  await git.run(['branch', '--move', '--', from, to], { once: true });
}

/** Does the rest of a `renameBranch` that stopped after it had renamed the ref. */
export async function finishBranchRename(repo: Repository, from: string, to: string): Promise<void> {
  const worktree = await repo.worktreeOf(from);
  if (worktree) await repo.git.run(['symbolic-ref', 'HEAD', `refs/heads/${to}`], { env: { GIT_DIR: worktree.gitDir } });
  if (branchConfig(repo.config, from).length === 0) return;
  await repo.git.run(['config', '--local', '--rename-section', `branch.${from}`, `branch.${to}`]);
}
