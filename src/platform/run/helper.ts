import { join } from 'node:path';
import type { Env, Host } from '../../core/host.ts';
import { spawn } from './spawn.ts';

export const helperPath = (host: Host): string => join(host.packageRoot, 'bin', 'git-worktree--helper');

/**
 * Starts `git worktree--helper <task>` in the background. The helper outlives this process and holds none of this
 * process's pipes. `log` is a file descriptor for the helper's output. Returns the helper's process id.
 */
export function startHelper(
  host: Host,
  task: string,
  args: readonly string[],
  { cwd, env, log }: { cwd: string; env?: Env; log?: number },
): number | undefined {
  const output = log ?? 'ignore';
  const { child, status } = spawn(host, process.execPath, [helperPath(host), task, ...args], {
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
