import type { GitConfig } from '../config/config.ts';
import type { Git } from '../run.ts';

/** The entries of a `[branch "name"]` section, such as `remote` and `merge`. */
export type BranchConfig = [name: string, value: string][];

export function branchConfig(config: GitConfig, branch: string): BranchConfig {
  return config.entries.flatMap(({ key, value, scope }): BranchConfig => {
    const [, owner, name = ''] = /^branch\.(.+)\.([^.]+)$/.exec(key) ?? [];
    return owner === branch && scope === 'local' ? [[name, value]] : [];
  });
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

/** Takes its reflog and config along, and the HEAD of the worktree that has it. */
export async function renameBranch(git: Git, from: string, to: string): Promise<void> {
  await git.run(['branch', '--move', '--', from, to], { once: true });
}

/** When the ref last moved, in Unix milliseconds; 0 if it keeps no reflog. */
export async function lastMoved(git: Git, ref: string): Promise<number> {
  const line = await git.text(['log', '--walk-reflogs', '-1', '--date=unix', '--format=%gd', ref, '--'], {
    allow: [128],
  });
  return 1000 * Number(/@\{(\d+)\}$/.exec(line)?.[1] ?? 0);
}

/** Whether the branch has pointed at anything but the commit that it began on. */
export async function hasEverMoved(git: Git, branch: string): Promise<boolean> {
  return (
    new Set(await git.lines(['rev-list', '--walk-reflogs', `refs/heads/${branch}`, '--'], { allow: [128] })).size > 1
  );
}
