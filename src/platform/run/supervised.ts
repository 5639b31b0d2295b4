// Runs a program that cannot outlive this process, even if this process is killed.
import { once } from 'node:events';
import type { Env, Host } from '../../core/host.ts';
import { endTree } from '../processes/process-table.ts';
import { SHELL } from '../shell.ts';
import { helperPath } from './helper.ts';
import { spawn } from './spawn.ts';

interface SupervisedOptions {
  cwd: string;
  env: Env;
  input?: string;
  /** A file descriptor for the program's standard output and standard error. */
  output: number;
  onStart(pid: number): void;
}

/**
 * A shell script that reads a process id from a pipe that only this process writes to. When the pipe closes, this
 * process has died, and the script runs the command in its arguments with that id added.
 */
const WATCHER = 'read -r pid || exit; read -r _; exec "$@" "$pid"';

/** Runs a program in a session of its own, and leaves nothing of that session running. Returns its exit status. */
export async function runSupervised(
  host: Host,
  file: string,
  args: readonly string[],
  { output, onStart, ...options }: SupervisedOptions,
): Promise<number> {
  host.signal.throwIfAborted();
  const endTreeCommand = [process.execPath, helperPath(host), 'end-tree'];
  const watcher = spawn(host, SHELL, ['-c', WATCHER, 'sh', ...endTreeCommand], {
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
