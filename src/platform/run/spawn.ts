import { type ChildProcess, type StdioOptions, spawn as spawnChild } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { errno, Failure } from '../../core/failure.ts';
import type { Env, Host } from '../../core/host.ts';
import { shellQuote, strong } from '../../core/text.ts';

interface SpawnOptions {
  cwd: string;
  /** Added to the host's environment; undefined removes a variable. */
  env?: Env;
  stdio: StdioOptions;
  /** Written to a piped standard input, which is then closed. */
  input?: string | Uint8Array;
  /** Gives the child a session of its own, out of reach of the terminal's signals. */
  detached?: boolean;
}

interface Spawned {
  child: ChildProcess;
  /** As a shell reports it: 128 plus the number of a fatal signal. Rejects if the program cannot start. */
  status: Promise<number>;
}

/**
 * After a child exits, its pipes are read until they have been silent this long. They may never close, as a daemon
 * that the child started can hold them open.
 */
const PIPE_GRACE_MS = 100;

/** Starts a child. Only this folder calls `spawn`, and the rest of the program uses the functions that wrap it. */
export function spawn(host: Host, file: string, args: readonly string[], options: SpawnOptions): Spawned {
  const { cwd, env, stdio, input, detached } = options;
  const started = process.hrtime.bigint();
  const child = spawnChild(file, args, { cwd, env: { ...host.env, ...env }, stdio, detached });
  // A child may finish without reading its input.
  child.stdin?.on('error', () => {});
  if (input !== undefined) child.stdin?.end(input);
  const status = new Promise<number>((resolve, reject) => {
    child.on('error', (error) => reject(errno(error) === 'ENOENT' ? cannotStart(file, cwd) : error));
    child.on('exit', () => closePipesOnceSilent(child));
    child.on('close', (code, signal) => {
      const milliseconds = (process.hrtime.bigint() - started) / 1_000_000n;
      host.trace(`${[file, ...args].map(shellQuote).join(' ')}  (${milliseconds} ms)`);
      resolve(code ?? 128 + (signal ? constants.signals[signal] : 0));
    });
  });
  return { child, status };
}

function closePipesOnceSilent(child: ChildProcess): void {
  const pipes = [child.stdout, child.stderr].filter((pipe) => pipe !== null);
  let heard = false;
  for (const pipe of pipes) {
    pipe.on('data', () => {
      heard = true;
    });
  }
  // The check runs after the event loop has polled, so a busy process cannot mistake unread output for silence.
  const closeIfSilent = (): void => {
    if (!heard) for (const pipe of pipes) pipe.destroy();
    heard = false;
  };
  const watch = setInterval(() => setImmediate(closeIfSilent), PIPE_GRACE_MS);
  child.on('close', () => clearInterval(watch));
}

function cannotStart(file: string, cwd: string): Failure {
  if (!existsSync(cwd)) {
    const hint = 'Change to one that does';
    return new Failure('file_system', `The directory ${strong(cwd)} no longer exists`, { hint });
  }
  return new Failure('program_not_found', `${strong(file)} was not found`, { hint: 'Install it, or add it to PATH' });
}
