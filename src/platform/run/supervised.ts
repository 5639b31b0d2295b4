// Children that cannot outlive this process, even if it is killed.
import { once } from 'node:events';
import { join } from 'node:path';
import type { Env, Host } from '../../core/host.ts';
import { endTree } from '../processes/process-table.ts';
import { SHELL } from '../shell.ts';
import { spawn } from './spawn.ts';

interface TetherOptions {
  cwd: string;
  env: Env;
  input?: string;
  /** A file descriptor for both of its streams. */
  output: number;
  onStart(pid: number): void;
}

/** Reads a process id from a pipe that only this process holds. The end of the pipe means that this process has died. */
const WATCHER = 'read -r pid || exit; read -r _; exec "$@" "$pid"';

/** Runs a program in a session of its own, and leaves nothing of that session running. Returns its exit status. */
export async function runTethered(
  host: Host,
  file: string,
  args: readonly string[],
  { output, onStart, ...options }: TetherOptions,
): Promise<number> {
  host.signal.throwIfAborted();
  const ender = [process.execPath, join(host.packageRoot, 'bin', 'git-worktree--helper'), 'end-tree'];
  const watcher = spawn(host, SHELL, ['-c', WATCHER, 'sh', ...ender], {
    cwd: '/',
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  watcher.status.catch((error: Error) => host.trace(error.message));
  let pid: number | undefined;
  try {
    const stdin = options.input === undefined ? 'ignore' : 'pipe';
    const { child, status } = spawn(host, file, args, { ...options, stdio: [stdin, output, output], detached: true });
    pid = child.pid;
    if (pid) {
      watcher.child.stdin?.write(`${pid}\n`);
      onStart(pid);
    }
    await Promise.race([status, once(child, 'close', { signal: host.signal })]);
    return await status;
  } finally {
    if (pid) await endTree(pid);
    watcher.child.kill('SIGKILL');
  }
}
