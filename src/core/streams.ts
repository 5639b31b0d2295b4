// Standard output (1) and standard error (2), without Node's stream classes: loading those is a tenth of a short run.

import { fstatSync, writeSync } from 'node:fs';
import { tty } from './builtins.ts';
import { bestEffort, errno } from './failure.ts';

const DISK_IS_FULL = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const FULL_PIPE_PAUSE_MS = 2;

export function isTerminal(descriptor: 0 | 1 | 2): boolean {
  const isDevice = bestEffort(() => fstatSync(descriptor).isCharacterDevice());
  return isDevice === true && tty().isatty(descriptor);
}

/** Zeros where the size is not known. */
export function terminalSize(descriptor: 1 | 2): { columns: number; rows: number } {
  const stream = isTerminal(descriptor) ? process[descriptor === 1 ? 'stdout' : 'stderr'] : undefined;
  return { columns: stream?.columns ?? 0, rows: stream?.rows ?? 0 };
}

/** Returns when all is written, or when its reader has gone: `| head` must not stop the work half way. */
export function write(descriptor: 1 | 2, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (descriptor === 1 && DISK_IS_FULL.includes(errno(error) ?? '')) throw error;
      if (errno(error) !== 'EAGAIN') return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_PAUSE_MS);
    }
  }
}
