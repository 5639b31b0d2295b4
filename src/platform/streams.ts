// The standard streams, by descriptor and without Node's stream classes: loading those is a tenth of a short run.

import { readSync, writeSync } from 'node:fs';
import { errno } from '../core/failure.ts';

const DISK_IS_FULL = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const PAUSE_MS = 2;

/** Returns when all is written, or when its reader has gone: `| head` must not stop the work half way. */
export function write(descriptor: 1 | 2, text: string): void {
  const bytes = Buffer.from(text);
  try {
    for (let written = 0; written < bytes.length; ) written += whenReady(() => writeSync(descriptor, bytes, written));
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
  return JSON.parse(readAll(0).toString());
}

/** Reads to the end, or until there are more than `most` bytes. */
export function readAll(descriptor: number, most = Number.POSITIVE_INFINITY): Buffer {
  const chunks = [];
  const buffer = Buffer.allocUnsafe(65_536);
  for (let total = 0; total <= most; ) {
    const length = whenReady(() => readSync(descriptor, buffer));
    if (length === 0) break;
    chunks.push(Buffer.from(buffer.subarray(0, length)));
    total += length;
  }
  return Buffer.concat(chunks);
}

/** Retries a read or write until the pipe is ready, as any process that shares a pipe can make it non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errno(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
}
