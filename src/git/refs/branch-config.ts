import type { GitConfig } from '../config/read-config.ts';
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
