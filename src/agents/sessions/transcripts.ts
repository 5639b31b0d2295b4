import { closeSync, constants, copyFileSync, fstatSync, linkSync, mkdirSync, openSync, readSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory, statOf } from '../../core/files.ts';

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

/**
 * Makes a file or a tree appear at `target` too, and replaces nothing. A hard link also gets what a running agent writes
 * later, and leaves the original for when the worktree returns.
 */
export function shareFiles(source: string, target: string): void {
  const stats = statOf(source);
  if (stats?.isDirectory()) {
    for (const name of listDirectory(source)) shareFiles(join(source, name), join(target, name));
  } else if (stats?.isFile() && !statOf(target)) {
    mkdirSync(dirname(target), { recursive: true, mode: 0o700 });
    try {
      linkSync(source, target);
    } catch {
      copyFileSync(source, target, constants.COPYFILE_EXCL);
    }
  }
}
