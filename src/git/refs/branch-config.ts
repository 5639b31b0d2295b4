import type { GitConfig } from '../config/read-config.ts';
import type { Repository } from '../repository.ts';
import type { Git } from '../run.ts';

/** The entries of a `[branch "name"]` section, such as `remote` and `merge`. */
export type BranchConfig = [name: string, value: string][];

export function branchConfig(config: GitConfig, branch: string): BranchConfig {
  const section = `branch.${branch}.`;
  return config.entries
    .filter(({ key, scope }) => scope === 'local' && key.startsWith(section) && !key.includes('.', section.length))
    .map(({ key, value }) => [key.slice(section.length), value]);
}

export function trackingConfig(remote: string, branch: string): BranchConfig {
  return [
    ['remote', remote],
    ['merge', `refs/heads/${branch}`],
  ];
}

export async function setBranchConfig(git: Git, branch: string, entries: BranchConfig): Promise<void> {
  for (const [name, value] of entries) {
    await git.run(['config', '--local', '--replace-all', '--', `branch.${branch}.${name}`, value]);
  }
}

export async function removeBranchConfig(git: Git, branch: string): Promise<void> {
  await git.run(['config', '--local', '--remove-section', `branch.${branch}`], { allow: [128] });
}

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
