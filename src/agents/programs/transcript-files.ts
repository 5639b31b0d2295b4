// Reads the files in which an agent keeps its conversations, and shares them between directories.
import { constants, copyFileSync, linkSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { listDirectory, statOf } from '../../core/files.ts';
import { parseJson } from '../../core/json.ts';

/** The whole records in a piece of a transcript that has one JSON object a line. */
export function recordsIn<T extends object>(text: string): T[] {
  const lines = text.split('\n').filter((line) => line.startsWith('{'));
  return lines.flatMap((line) => (parseJson(line) as T | undefined) ?? []);
}

/**
 * Makes a file or a tree appear at `target` too, and replaces nothing. Files are hard-linked where possible, so that
 * `target` gets what a running agent writes later. The source stays, in case the worktree is restored.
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
