import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { bestEffort } from '../../core/failure.ts';

const INTERRUPTION = /"text":"\[Request interrupted by user.*?"timestamp":"([^"]+)"/g;

/** The start or the end of a transcript or a log, which may be very large. Empty if it cannot be read. */
export function readEdge(path: string, edge: 'start' | 'end', bytes = 8192): string {
  const read = (): string => {
    const buffer = Buffer.alloc(bytes);
    const descriptor = openSync(path, 'r');
    try {
      const position = edge === 'start' ? 0 : Math.max(0, fstatSync(descriptor).size - bytes);
      return buffer.toString('utf8', 0, readSync(descriptor, buffer, 0, bytes, position));
    } finally {
      closeSync(descriptor);
    }
  };
  return bestEffort(read) ?? '';
}

/** When the user last pressed Escape, if that was lately. Claude Code runs no hook for it. */
export function lastInterruption(transcript: string): number | undefined {
  const time = [...readEdge(transcript, 'end').matchAll(INTERRUPTION)].at(-1)?.[1];
  return time ? Date.parse(time) : undefined;
}
