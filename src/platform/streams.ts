// The standard streams, by descriptor and without Node's stream classes: loading those is a tenth of a short run.

import { fstatSync, readSync, writeSync } from 'node:fs';
import { errno } from '../core/failure.ts';
import { withDefaultSignals } from './signals.ts';

const DISK_IS_FULL = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const PAUSE_MS = 2;
/** An empty pipe takes this many bytes on every system, without making the writer wait. */
const SMALLEST_PIPE = 16_384;

/** Returns when all the text is written, or when the reader has gone: `| head` must not stop the work half way. */
export function write(descriptor: 1 | 2, text: string): void {
  const bytes = Buffer.from(text);
  const writeAll = (): void => {
    for (let written = 0; written < bytes.length; ) written += whenReady(() => writeSync(descriptor, bytes, written));
  };
  try {
    // Only a write that may block gives up the signal listeners, which let the work stop at a safe point.
    const mayWait = bytes.length > SMALLEST_PIPE && isPipe(descriptor);
    if (mayWait) withDefaultSignals('pipe', writeAll);
    else writeAll();
  } catch (error) {
    if (descriptor === 1 && DISK_IS_FULL.includes(errno(error) ?? '')) throw error;
  }
}

/** Prints a JSON document with all control characters escaped. `JSON.stringify` escapes only those below U+0020. */
export function writeJson(document: unknown): void {
  const escaped = (character: string): string => `\\u00${character.charCodeAt(0).toString(16)}`;
  write(1, `${JSON.stringify(document, undefined, 2).replace(/[\x7f-\x9f]/g, escaped)}\n`);
}

/** Parses all of standard input as JSON. */
export function readJson(): unknown {
  return JSON.parse(readInput().toString());
}

/** Reads standard input to its end, or until there are more than `most` bytes. */
export function readInput(most = Number.POSITIVE_INFINITY): Buffer {
  return withDefaultSignals(fstatSync(0).isCharacterDevice() ? 'keyboard' : 'pipe', () => {
    const chunks = [];
    const buffer = Buffer.allocUnsafe(65_536);
    for (let total = 0; total <= most; ) {
      const length = whenReady(() => readSync(0, buffer));
      if (length === 0) break;
      chunks.push(Buffer.from(buffer.subarray(0, length)));
      total += length;
    }
    return Buffer.concat(chunks);
  });
}

function isPipe(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return stats.isFIFO() || stats.isSocket();
}

/** Retries a read or write until the pipe is ready, as any process that shares a pipe can make it non-blocking. */
function whenReady(transfer: () => number): number {
  const attempt = (): number | 'not-ready' => {
    try {
      return transfer();
    } catch (error) {
      if (errno(error) === 'EAGAIN') return 'not-ready';
      throw error;
    }
  };
  const first = attempt();
  if (first !== 'not-ready') return first;
  return withDefaultSignals('pipe', () => {
    for (;;) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
      const length = attempt();
      if (length !== 'not-ready') return length;
    }
  });
}
