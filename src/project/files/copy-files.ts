import {
  chmodSync,
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';
import { errno } from '../../core/failure.ts';
import { isInside, randomId } from '../../core/files.ts';
import { type CopyPlan, reasonFor } from './copy-plan.ts';

/** How long we copy before the progress bar and Ctrl-C get their turn. */
const SLICE_MS = 50;
const LARGEST_COMPARED = 64_000_000;

/** Carries out a plan, by reflink where the disk can, keeping modes and times. Returns how many files were copied. */
export async function copyFiles(
  plan: CopyPlan,
  { backups, signal }: { backups: string; signal: AbortSignal },
  progress: (done: number, total: number) => void,
): Promise<number> {
  const { from, to, directories, files, skipped } = plan;
  const attempt = (path: string, work: () => void): boolean => {
    try {
      work();
      return true;
    } catch (error) {
      if (errno(error) === 'EEXIST') plan.kept++;
      else skipped.push({ path, reason: reasonFor(error) });
      return false;
    }
  };

  const finalModes: [string, number][] = [];
  for (const directory of directories) {
    attempt(directory, () => {
      const { mode } = lstatSync(`${from}/${directory}`);
      // It must be writable for us until it is filled.
      mkdirSync(`${to}/${directory}`, { mode: mode | 0o700, recursive: true });
      finalModes.push([directory, mode]);
    });
  }
  let copied = 0;
  try {
    let sliceEnd = Date.now() + SLICE_MS;
    for (const [index, path] of files.entries()) {
      if (
        attempt(path, () =>
          plan.replacing.has(path) ? replaceFile(plan, path, backups) : copyFile(from, path, `${to}/${path}`),
        )
      )
        copied++;
      if (Date.now() < sliceEnd) continue;
      progress(index + 1, files.length);
      await pause(undefined, { signal });
      sliceEnd = Date.now() + SLICE_MS;
    }
  } finally {
    for (const [directory, mode] of finalModes.reverse())
      attempt(directory, () => chmodSync(`${to}/${directory}`, mode));
  }
  return copied;
}

function copyFile(from: string, path: string, destination: string): void {
  const source = `${from}/${path}`;
  const stats = lstatSync(source);
  if (stats.isSymbolicLink()) {
    const target = readlinkSync(source);
    const meant = resolve(dirname(source), target);
    // A relative link that leaves the worktree would lead somewhere else from the new place.
    symlinkSync(isAbsolute(target) || isInside(meant, from) ? target : meant, destination);
    return;
  }
  copyFileSync(source, destination, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
  utimesSync(destination, stats.atimeMs / 1000, stats.mtimeMs / 1000);
}

/** The old file stays until its replacement is whole, and is saved first unless it is known to be the same. */
function replaceFile({ from, to }: CopyPlan, path: string, backups: string): void {
  if (!isSame(`${to}/${path}`, `${from}/${path}`)) {
    mkdirSync(dirname(`${backups}/${path}`), { recursive: true, mode: 0o700 });
    copyFile(to, path, `${backups}/${path}`);
  }
  const temporary = `${dirname(`${to}/${path}`)}/.${randomId()}.tmp`;
  try {
    copyFile(from, path, temporary);
    renameSync(temporary, `${to}/${path}`);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function isSame(a: string, b: string): boolean {
  const [first, second] = [lstatSync(a), lstatSync(b)];
  if (first.isSymbolicLink() && second.isSymbolicLink()) return readlinkSync(a) === readlinkSync(b);
  const comparable = first.isFile() && second.isFile() && first.size === second.size && first.size <= LARGEST_COMPARED;
  return comparable && readFileSync(a).equals(readFileSync(b));
}
