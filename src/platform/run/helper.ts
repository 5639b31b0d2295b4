import { join } from 'node:path';
import type { Env, Host } from '../../core/host.ts';
import { spawn } from './spawn.ts';

/**
 * Starts `git worktree--helper <task>` in a process group of its own, which outlives this process and holds none of its pipes.
 * Returns its process id. `log` is a file descriptor for its output.
 */
export function startHelper(
  host: Host,
  task: string,
  args: readonly string[],
  { cwd, env, log }: { cwd: string; env?: Env; log?: number },
): number | undefined {
  const output = log ?? 'ignore';
  const helper = [join(host.packageRoot, 'bin', 'git-worktree--helper'), task, ...args];
  const { child, status } = spawn(host, process.execPath, helper, {
    cwd,
    env,
    stdio: ['ignore', output, output],
    detached: true,
  });
  status.catch((error: Error) => host.trace(error.message));
  child.unref();
  host.trace(`git worktree--helper ${task}  (in the background)`);
  return child.pid;
}

export const helperPath = (host: Host): string => join(host.packageRoot, 'bin', 'git-worktree--helper');
