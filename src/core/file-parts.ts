// Reads a part of a file that may be very large, such as a log or a transcript.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { bestEffort } from './failure.ts';

/** Up to `length` bytes from `position` on. */
export function readBytes(path: string, position: number, length: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
  } finally {
    closeSync(descriptor);
  }
}

/** The text in the first or the last `bytes` of a file. Empty if the file cannot be read. */
export function readEdge(path: string, edge: 'start' | 'end', bytes = 8192): string {
  const read = (): string => {
    const { size } = statSync(path);
    const length = Math.min(bytes, size);
    return readBytes(path, edge === 'start' ? 0 : size - length, length).toString();
  };
  return bestEffort(read) ?? '';
}
