import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';
import type { CopyResult } from '../../api/project.ts';
import { errno } from '../../core/failure.ts';
import { isInside } from '../../core/files.ts';
import { randomId } from '../../core/ids.ts';
import { cloneFile } from '../../platform/clone-file.ts';
import type { CopyPlan } from './copy-plan.ts';
import { type FoundFile, reasonFor } from './find-files.ts';

/** How long to copy before the progress bar and Ctrl-C get their turn. */
const SLICE_MS = 50;
const LARGEST_COMPARED = 64_000_000;

interface CopyDirectories {
  from: string;
  to: string;
  /** Where replaced files are saved. */
  backups: string;
}

type Copied = Pick<CopyResult, 'copied' | 'kept' | 'skipped'>;
type File = Pick<FoundFile, 'path' | 'kind'>;

/**
 * Carries out a plan, by reflink where the disk can, keeping modes and times. The result also counts the files that the
 * plan had already kept or skipped.
 */
export async function copyFiles(
  plan: CopyPlan,
  directories: CopyDirectories,
  signal: AbortSignal,
  progress: (done: number, total: number) => void,
): Promise<Copied> {
  const { from, to } = directories;
  const result: Copied = { copied: 0, kept: plan.kept, skipped: [...plan.skipped] };
  const attempt = (path: string, work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (errno(error) === 'EEXIST') result.kept++;
      else result.skipped.push({ path, reason: reasonFor(error) });
    }
  };

  const finalModes: [directory: string, mode: number][] = [];
  for (const directory of plan.directories) {
    attempt(directory, () => {
      const { mode } = statSync(`${from}/${directory}`);
      // A read-only directory has to stay writable until it is filled.
      mkdirSync(`${to}/${directory}`, { mode: mode | 0o700, recursive: true });
      finalModes.push([directory, mode]);
    });
  }
  try {
    let sliceEnd = Date.now() + SLICE_MS;
    for (const [index, file] of plan.files.entries()) {
      attempt(file.path, () => {
        if (file.replaces) replaceFile(directories, file);
        else copyFile(from, file, `${to}/${file.path}`);
        result.copied++;
      });
      if (Date.now() < sliceEnd) continue;
      progress(index + 1, plan.files.length);
      await pause(undefined, { signal });
      sliceEnd = Date.now() + SLICE_MS;
    }
  } finally {
    for (const [directory, mode] of finalModes.reverse())
      attempt(directory, () => chmodSync(`${to}/${directory}`, mode));
  }
  return result;
}

function copyFile(worktree: string, { path, kind }: File, destination: string): void {
  const source = `${worktree}/${path}`;
  if (kind === 'link') {
    const target = readlinkSync(source);
    const meant = resolve(dirname(source), target);
    // A relative link that leaves the worktree would lead somewhere else from the new place.
    symlinkSync(isAbsolute(target) || isInside(meant, worktree) ? target : meant, destination);
    return;
  }
  const { atimeMs, mtimeMs, size } = statSync(source);
  cloneFile(source, destination, size);
  utimesSync(destination, atimeMs / 1000, mtimeMs / 1000);
}

/** The old file stays until its replacement is whole, and is saved first unless the two are known to be the same. */
function replaceFile({ from, to, backups }: CopyDirectories, file: File): void {
  const { path } = file;
  const [old, temporary] = [`${to}/${path}`, `${dirname(`${to}/${path}`)}/.${randomId()}.tmp`];
  try {
    copyFile(from, file, temporary);
    if (!isSame(old, temporary)) {
      mkdirSync(dirname(`${backups}/${path}`), { recursive: true, mode: 0o700 });
      copyFile(to, { path, kind: lstatSync(old).isSymbolicLink() ? 'link' : 'file' }, `${backups}/${path}`);
    }
    renameSync(temporary, old);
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
