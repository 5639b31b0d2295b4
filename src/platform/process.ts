import type { ChildProcess } from 'node:child_process';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { childProcess, os } from '../core/builtins.ts';
import { errno, Failure, interruption } from '../core/failure.ts';
import type { Env, Host } from '../core/host.ts';
import { shellQuote, strong } from '../core/text.ts';

export interface ProcessOptions {
  cwd: string;
  /** Added to the host's environment; undefined removes a variable. */
  env?: Env;
  input?: string | Uint8Array;
  /** Takes standard output as it arrives, in place of the result's `stdout`. */
  onOutput?: (chunk: Buffer) => void;
  /** Lets the child write both its streams to our standard error, and read the terminal unless it has `input`. */
  visible?: boolean;
  /** Kills the child with all that it started, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Puts the child out of reach of the signals that end us, and is told its process id. */
  shelter?: (pid: number) => void;
}

export interface ProcessResult {
  /** As a shell reports it: 128 plus the number of a fatal signal. */
  status: number;
  stdout: string;
  stderr: string;
}

/** How long output may be silent after a child's exit before we stop waiting for a daemon that holds its pipe. */
const PIPE_GRACE_MS = 100;

/** Runs a program to its end. Rejects only if it cannot start or is interrupted; the caller judges its status. */
export async function runProcess(
  host: Host,
  file: string,
  args: readonly string[],
  options: ProcessOptions,
): Promise<ProcessResult> {
  const { cwd, env, input, onOutput, visible, signal, shelter } = options;
  signal?.throwIfAborted();
  const started = process.hrtime.bigint();
  const stdin = input !== undefined ? 'pipe' : visible && host.interactive ? 'inherit' : 'ignore';
  const output = visible ? 2 : 'pipe';
  const child = childProcess().spawn(file, args, {
    cwd,
    env: { ...host.env, ...env },
    stdio: [stdin, output, output],
    detached: !!(signal ?? shelter),
  });
  if (child.pid) shelter?.(child.pid);
  const stdout: Buffer[] = [];
  const stderr: Buffer[] = [];
  child.stdout?.on('data', onOutput ?? ((chunk: Buffer) => stdout.push(chunk)));
  child.stderr?.on('data', (chunk: Buffer) => stderr.push(chunk));
  // A child may finish without reading its input.
  child.stdin?.on('error', () => {}).end(input);

  const kill = (): void => signalGroup(child.pid, 'SIGKILL');
  signal?.addEventListener('abort', kill);
  const status = await exitOf(child, file, cwd).finally(() => signal?.removeEventListener('abort', kill));
  host.trace(`${[file, ...args].map(shellQuote).join(' ')}  (${(process.hrtime.bigint() - started) / 1_000_000n} ms)`);
  signal?.throwIfAborted();
  if (child.signalCode === 'SIGINT') throw interruption();
  return { status, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() };
}

/** Gives a program the terminal and our standard streams, and returns its exit status. */
export function runInForeground(
  host: Host,
  file: string,
  args: readonly string[],
  { cwd, env, stdout = 1 }: { cwd: string; env?: Env; stdout?: 1 | 2 },
): Promise<number> {
  return host.ignoringSignals(async () => {
    host.trace([file, ...args].map(shellQuote).join(' '));
    const child = childProcess().spawn(file, args, {
      cwd,
      env: { ...host.env, PWD: cwd, ...env },
      stdio: [0, stdout, 2],
    });
    // A terminal sends its keys' signals to the child itself; passing them on would deliver each twice.
    const forward = (name: NodeJS.Signals): void => {
      if (!host.interactive || name === 'SIGTERM' || name === 'SIGHUP') child.kill(name);
    };
    const names = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP'] as const;
    for (const name of names) process.on(name, forward);
    try {
      return await exitOf(child, file, cwd);
    } finally {
      for (const name of names) process.off(name, forward);
    }
  });
}

/**
 * Starts `git worktree--helper <task>` in a process group of its own, which outlives us and holds none of our pipes.
 * Returns its process id. `log` is a file descriptor for its output.
 */
export function startHelper(
  host: Host,
  task: string,
  args: readonly string[],
  { cwd, env, log }: { cwd: string; env?: Env; log?: number },
): number | undefined {
  const helper = join(host.packageRoot, 'bin', 'git-worktree--helper');
  const output = log ?? 'ignore';
  const options = { cwd, env: { ...host.env, ...env }, detached: true };
  const child = childProcess().spawn(process.execPath, [helper, task, ...args], {
    ...options,
    stdio: ['ignore', output, output],
  });
  child.on('error', (error) => host.trace(error.message)).unref();
  host.trace(`git worktree--helper ${task}  (in the background)`);
  return child.pid;
}

/** Signals a process group, if it is still there. */
export function signalGroup(leader: number | undefined, name: NodeJS.Signals): void {
  try {
    if (leader) process.kill(-leader, name);
  } catch (error) {
    if (errno(error) !== 'ESRCH' && errno(error) !== 'EPERM') throw error;
  }
}

/** Where a program is on PATH. Relative entries are passed over, as they would let a repository supply the program. */
export function findProgram(host: Host, name: string): string | undefined {
  const directories = (host.env.PATH ?? '').split(delimiter).filter((directory) => isAbsolute(directory));
  return directories.map((directory) => join(directory, name)).find(isExecutable);
}

export function isExecutable(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** As a shell reports the end of a child. */
export function shellStatus(code: number | null, signal: NodeJS.Signals | null): number {
  return code ?? 128 + (signal ? os().constants.signals[signal] : 0);
}

function exitOf(child: ChildProcess, file: string, cwd: string): Promise<number> {
  return new Promise((resolve, reject) => {
    child.on('error', (error) => reject(errno(error) === 'ENOENT' ? cannotStart(file, cwd) : error));
    child.on('exit', (code, name) => {
      const pipes = [child.stdout, child.stderr].filter((pipe) => pipe !== null);
      let heard = false;
      for (const pipe of pipes)
        pipe.on('data', () => {
          heard = true;
        });
      // The check runs after the event loop has polled, so a busy process cannot mistake unread output for silence.
      const closeIfSilent = (): void => {
        if (!heard) for (const pipe of pipes) pipe.destroy();
        heard = false;
      };
      const watch = setInterval(() => setImmediate(closeIfSilent), PIPE_GRACE_MS);
      child.on('close', () => {
        clearInterval(watch);
        resolve(shellStatus(code, name));
      });
    });
  });
}

function cannotStart(file: string, cwd: string): Failure {
  if (!existsSync(cwd)) {
    return new Failure('file_system', `The directory ${strong(cwd)} no longer exists`, {
      hint: 'Change to one that does',
    });
  }
  return new Failure('program_not_found', `${strong(file)} was not found`, { hint: 'Install it, or add it to PATH' });
}
