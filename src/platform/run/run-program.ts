import type { ChildProcess } from 'node:child_process';
import { setMaxListeners } from 'node:events';
import { interruption } from '../../core/failure.ts';
import type { Env, Host } from '../../core/host.ts';
import { signalGroup, signalTree } from '../processes/process-table.ts';
import { spawn } from './spawn.ts';

export interface ProcessOptions {
  cwd: string;
  /** Added to the host's environment; undefined removes a variable. */
  env?: Env;
  input?: string | Uint8Array;
  /** Takes standard output as it arrives, in place of the result's `stdout`. */
  onOutput?: (chunk: Buffer) => void;
  /** Shows the child's output on standard error, and lets a child that has no `input` read the terminal. */
  visible?: boolean;
  /** Kills the child's process group, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Puts the child out of reach of the signals that end this process, and is called with the child's id. */
  detach?: (pid: number) => void;
}

export interface ProcessResult {
  /** As a shell reports it: 128 plus the number of a fatal signal. */
  status: number;
  stdout: string;
  stderr: string;
}

/** How long a child has to act on the terminal's own Ctrl-C before it is ended. */
const INTERRUPT_GRACE_MS = 1000;

/** Runs a program to its end. Rejects only if the program cannot start or is interrupted, whatever its status. */
export async function runProcess(
  host: Host,
  file: string,
  args: readonly string[],
  options: ProcessOptions,
): Promise<ProcessResult> {
  const { cwd, env, input, onOutput, visible, signal, detach } = options;
  signal?.throwIfAborted();
  const output = visible ? (host.output ?? 2) : 'pipe';
  const detached = !!(signal ?? detach);
  const { child, status: ended } = spawn(host, file, args, {
    cwd,
    env,
    input,
    stdio: [stdinOf(host, options), output, output],
    detached,
  });
  if (child.pid) detach?.(child.pid);
  const stdout: Buffer[] = [];
  const stderr: Buffer[] = [];
  child.stdout?.on('data', onOutput ?? ((chunk: Buffer) => stdout.push(chunk)));
  child.stderr?.on('data', (chunk: Buffer) => stderr.push(chunk));

  const kill = (): void => signalGroup(child.pid, 'SIGKILL');
  signal?.addEventListener('abort', kill);
  const status = await (detach ? ended : endingOnInterrupt(host, child, ended)).finally(() =>
    signal?.removeEventListener('abort', kill),
  );
  signal?.throwIfAborted();
  if (child.signalCode === 'SIGINT' || (child.signalCode && host.signal.aborted)) throw interruption();
  return { status, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() };
}

function stdinOf(host: Host, { input, visible }: ProcessOptions): 'pipe' | 'inherit' | 'ignore' {
  if (input !== undefined) return 'pipe';
  return visible && host.interactive ? 'inherit' : 'ignore';
}

interface AttachedOptions {
  cwd: string;
  env?: Env;
  /** If absent, the child reads this process's standard input. */
  input?: string;
  /** File descriptors. */
  stdout: number;
  stderr: number;
}

/** Runs a program in this process's group, so that a signal to the group ends both. Returns the exit status. */
export async function runAttached(
  host: Host,
  file: string,
  args: readonly string[],
  { stdout, stderr, ...options }: AttachedOptions,
): Promise<number> {
  host.signal.throwIfAborted();
  const stdin = options.input === undefined ? 0 : 'pipe';
  const { child, status } = spawn(host, file, args, { ...options, stdio: [stdin, stdout, stderr] });
  await endingOnInterrupt(host, child, status);
  if (child.signalCode === 'SIGINT') throw interruption();
  host.signal.throwIfAborted();
  return status;
}

/**
 * Waits for a child, and ends the child if this process is interrupted, as the signal may have been sent to this
 * process alone. A child that starts after the interruption is tidying up, and is left to finish.
 */
function endingOnInterrupt(host: Host, child: ChildProcess, status: Promise<number>): Promise<number> {
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    timer = setTimeout(() => child.pid && signalTree(child.pid, 'SIGTERM'), INTERRUPT_GRACE_MS);
  };
  setMaxListeners(0, host.signal);
  host.signal.addEventListener('abort', stop);
  return status.finally(() => {
    clearTimeout(timer);
    host.signal.removeEventListener('abort', stop);
  });
}

/** Gives a program the terminal and the standard streams, and returns its exit status. */
export function runInForeground(
  host: Host,
  file: string,
  args: readonly string[],
  { cwd, env, stdout = 1 }: { cwd: string; env?: Env; stdout?: 1 | 2 },
): Promise<number> {
  return host.ignoringSignals(async () => {
    const { child, status } = spawn(host, file, args, { cwd, env: { PWD: cwd, ...env }, stdio: [0, stdout, 2] });
    // The terminal itself sends Ctrl-C and Ctrl-\ to the child, so forwarding them would deliver each twice.
    const forward = (name: NodeJS.Signals): void => {
      if (!host.interactive || name === 'SIGTERM' || name === 'SIGHUP') child.kill(name);
    };
    const names = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP'] as const;
    for (const name of names) process.on(name, forward);
    try {
      return await status;
    } finally {
      for (const name of names) process.off(name, forward);
    }
  });
}
