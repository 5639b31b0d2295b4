import { readFileSync } from 'node:fs';
import { identify } from '../../src/platform/processes/liveness.ts';
import { type Directory, expect } from '../support/sandbox.ts';

export const PROJECT = '.config/worktree.toml';
export const WORKTRUNK = '.config/wt.toml';

/** Commits a project file and approves all that it runs. */
export async function configure(repo: Directory, toml: string, files: Record<string, string> = {}) {
  await repo.commit('Configure', { [PROJECT]: toml, ...files });
  await repo.git('worktree-trust', '--yes');
}

/** A worktree that plain git made, which has had no set-up. */
export async function plainWorktree(repo: Directory, branch: string) {
  await repo.git('worktree', 'add', '-q', '-b', branch, `../${branch}`);
  return repo.at('..', branch);
}

/** The lines that hooks have appended to `$HOME/trace`. */
export function trace({ sandbox }: Directory) {
  return sandbox.home.has('trace') ? sandbox.home.read('trace').trimEnd().split('\n') : [];
}

/** Shell code that waits until the test makes a file in HOME, or the sandbox goes. */
export const waitFor = (name: string) => `while [ -d ~ ] && [ ! -e ~/${name} ]; do sleep 0.05; done`;

/** The process id that a hook writes to a file. */
export async function pidIn(directory: Directory, name: string) {
  await expect.poll(() => readFileSync(directory.at(name).path, 'utf8')).toMatch(/\d+\n/);
  return Number(directory.read(name));
}

export const isRunning = (pid: number) => identify(pid) !== undefined;
