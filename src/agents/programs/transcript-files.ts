import { closeSync, constants, copyFileSync, fstatSync, linkSync, mkdirSync, openSync, readSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory, statOf } from '../../core/files.ts';

/** The start or the end of a transcript or a log, which may be very large. Empty if it cannot be read. */
export function readEdge(path: string, edge: 'start' | 'end', bytes = 8192): string {
  const read = (): string => {
    const descriptor = openSync(path, 'r');
    try {
      const { size } = fstatSync(descriptor);
      const buffer = Buffer.alloc(Math.min(bytes, size));
      const position = edge === 'start' ? 0 : size - buffer.length;
      return buffer.toString('utf8', 0, readSync(descriptor, buffer, 0, buffer.length, position));
    } finally {
      closeSync(descriptor);
    }
  };
  return bestEffort(read) ?? '';
}

/** The whole records in a piece of a transcript that has one JSON object a line. */
export function recordsIn<T extends object>(text: string): T[] {
  return text.split('\n').flatMap((line) => {
    try {
      return line.startsWith('{') ? [JSON.parse(line)] : [];
    } catch {
      return [];
    }
  });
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
