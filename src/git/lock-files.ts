import { join } from 'node:path';
import { listDirectory, statOf } from '../core/files.ts';

/** The paths of git's own lock files: on the config, on refs, and on each checkout's HEAD and index. */
export function lockFilesOf(commonDir: string, checkouts: readonly { gitDir: string }[]): string[] {
  const entries = (directory: string): string[] => listDirectory(directory).map((name) => join(directory, name));
  const below = (path: string): string[] => (statOf(path)?.isDirectory() ? entries(path).flatMap(below) : [path]);
  const gitDirs = new Set([commonDir, ...checkouts.map(({ gitDir }) => gitDir)]);
  return [...[...gitDirs].flatMap(entries), ...below(join(commonDir, 'refs'))].filter((path) => path.endsWith('.lock'));
}
