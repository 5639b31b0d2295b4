import type { ErrorCode, ErrorResult } from '../api/errors.ts';
import { renderStrong } from './text.ts';

interface FailureDetails {
  /** The next step, with the command to run if a command can do it. */
  hint: string;
  files?: string[];
  cause?: unknown;
}

const EXIT_STATUS: Partial<Record<ErrorCode, number>> = { usage: 2, conflict: 3, interrupted: 130 };

/** The one error type: what failed, what state things are in, and the way out. */
export class Failure extends Error {
  readonly code: ErrorCode;
  readonly hint: string;
  readonly files: string[] | undefined;

  constructor(code: ErrorCode, message: string, { hint, files, cause }: FailureDetails) {
    super(message, { cause });
    this.code = code;
    this.hint = hint;
    this.files = files;
  }

  get exitStatus(): number {
    return EXIT_STATUS[this.code] ?? 1;
  }

  toJSON(): ErrorResult['error'] {
    return { code: this.code, message: renderStrong(this.message), hint: renderStrong(this.hint), files: this.files };
  }
}

export function interruption(): Failure {
  return new Failure('interrupted', 'Interrupted', { hint: 'Nothing is lost. To finish, run the same command again' });
}

/** The `ENOENT`-style code of a system error. */
export function errno(error: unknown): string | undefined {
  return error instanceof Error && 'errno' in error && 'code' in error ? String(error.code) : undefined;
}

export function toFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof Error && error.name === 'AbortError') return interruption();
  const message = error instanceof Error ? error.message : String(error);
  const code = errno(error);
  if (!code) {
    const hint = 'This is a fault in git-worktree-llm. Please report it, with the output of the same command with -v';
    return new Failure('internal', message, { hint, cause: error });
  }
  const remedy =
    code === 'ENOSPC' || code === 'EDQUOT' ? 'Free some disk space' : 'Check that path and its permissions';
  return new Failure('file_system', message, { hint: `${remedy}, then run the same command again`, cause: error });
}

/** The failure to report, for work whose error must not stop the rest. An interruption is thrown again. */
export function tolerate(error: unknown): Failure {
  const failure = toFailure(error);
  if (failure.code === 'interrupted') throw failure;
  return failure;
}

/** Runs work that is only nice to have, such as writing a cache. Undefined on any system error. */
export function bestEffort<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (errno(error)) return undefined;
    throw error;
  }
}
