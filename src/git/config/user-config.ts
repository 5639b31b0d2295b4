import type { Host } from '../../core/host.ts';
import { Git } from '../run.ts';
import { GitConfig } from './read-config.ts';

/** Git as it is outside any repository, so that only the user's and the system's settings apply. */
const outside = (host: Host): Git => new Git(host, '/');

/** Git's own commands, which no alias can replace. */
export function gitCommands(host: Host): Promise<string[]> {
  return outside(host).lines(['--list-cmds=main,nohelpers']);
}

/** With a `directory`, the settings of the repository there are included. */
export function readUserConfig(host: Host, directory = '/'): Promise<GitConfig> {
  return GitConfig.read(new Git(host, directory));
}

export async function setUserConfig(host: Host, key: string, value: string): Promise<void> {
  await outside(host).run(['config', '--global', key, value]);
}

/** Adds a value after any that the key has. */
export async function addUserConfig(host: Host, key: string, value: string): Promise<void> {
  await outside(host).run(['config', '--global', '--add', key, value]);
}

/** Removes this one value of a key. Returns whether the key had that value. */
export async function unsetUserConfig(host: Host, key: string, value: string): Promise<boolean> {
  const args = ['config', '--global', '--fixed-value', '--unset-all', key, value];
  return (await outside(host).run(args, { allow: [5] })).status === 0;
}
