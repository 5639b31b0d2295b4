import { basename, dirname, join } from 'node:path';
import { statOf } from '../../core/files.ts';

/** A directory with one of these files is a Python environment, or has declared itself a cache. */
const MARKERS = ['pyvenv.cfg', 'CACHEDIR.TAG'];

/** Of the ignored paths that `git status` names, those that a build makes again. */
export function rebuildableAmong(top: string, ignored: readonly string[]): string[] {
  const isCache = (directory: string): boolean =>
    basename(directory) === 'node_modules' || MARKERS.some((marker) => statOf(join(top, directory, marker)));
  // If a cache ignores itself with a `.gitignore` of its own, git names each of its entries and not the directory.
  const selfIgnoring = ignored
    .filter((path) => path.endsWith('/.gitignore') && isCache(dirname(path)))
    .map((path) => `${dirname(path)}/`);
  return ignored.filter(
    (path) => (path.endsWith('/') && isCache(path)) || selfIgnoring.some((directory) => path.startsWith(directory)),
  );
}
