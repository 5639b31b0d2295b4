import {
  chmodSync,
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { errno, Failure } from './failure.ts';
import { randomId } from './ids.ts';
import { encodeBytes } from './non-utf8-names.ts';
import { strong } from './text.ts';

/** The result of `read`, or undefined if its path does not exist. */
export function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errno(error) === 'ENOENT' || errno(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** The path's own stats, without following a link. Undefined if the path does not exist. */
export function statOf(path: string): Stats | undefined {
  return unlessMissing(() => lstatSync(encodeBytes(path), { throwIfNoEntry: false }));
}

export function readText(path: string): string | undefined {
  // Checking for the file first is several times cheaper than an exception, and most optional files are absent.
  return statOf(path) && unlessMissing(() => readFileSync(path, 'utf8'));
}

export function listDirectory(path: string): string[] {
  return (statOf(path) && unlessMissing(() => readdirSync(path))) ?? [];
}

/** Resolves links in as much of the path as exists. */
export function realPath(path: string): string {
  return unlessMissing(() => realpathSync.native(path)) ?? join(realPath(dirname(path)), basename(path));
}

/** Whether `path` is `directory` or lies below it. Both must be real paths. */
export function isInside(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory.endsWith(sep) ? directory : directory + sep);
}

/** Rewrites a real path to use the same symbolic links as `example`, for the directories that the two paths share. */
export function spelledLike(example: string, path: string): string {
  const real = realPath(example);
  if (isInside(path, real)) return join(example, path.slice(real.length));
  return spelledLike(dirname(example), path);
}

/** Readers see the old contents or the new. A link is written through, and an existing file keeps its mode. */
export function writeAtomically(path: string, contents: string | Uint8Array, newFileMode?: number): void {
  const destination = realPath(path);
  if (statOf(destination)?.isSymbolicLink()) {
    const hint = 'Make that file, or remove the link, then run the same command again';
    throw new Failure(
      'file_system',
      `${strong(path)} is a link to ${readlinkSync(destination)}, which does not exist`,
      { hint },
    );
  }
  const temporary = join(dirname(destination), `.${randomId()}.tmp`);
  const existing = statSync(destination, { throwIfNoEntry: false });
  mkdirSync(dirname(destination), { recursive: true });
  try {
    writeFileSync(temporary, contents, { mode: existing?.mode ?? newFileMode });
    if (existing) chmodSync(temporary, existing.mode);
    renameSync(temporary, destination);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Copies a file or a link, without following the link. The destination must not exist. */
export function copyFileOrLink(from: string, to: string): void {
  const [source, destination] = [encodeBytes(from), encodeBytes(to)];
  mkdirSync(encodeBytes(dirname(to)), { recursive: true });
  if (lstatSync(source).isSymbolicLink()) symlinkSync(readlinkSync(source, 'buffer'), destination);
  else copyFileSync(source, destination, constants.COPYFILE_EXCL);
}

/** Deletes a tree, read-only directories included. It follows no link. */
export function removeTree(path: string): void {
  try {
    rmSync(encodeBytes(path), { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    if (errno(error) !== 'EACCES' || !statOf(path)?.isDirectory()) throw error;
    chmodSync(path, 0o700);
    for (const name of listDirectory(path)) removeTree(join(path, name));
    rmdirSync(path);
  }
}
