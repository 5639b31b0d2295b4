import { constants, copyFileSync, linkSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { randomId } from '../core/ids.ts';
import { runSystemProgram } from './run/system-programs.ts';
import { IS_MACOS } from './system.ts';

/** Copying a smaller file takes less time than starting `cp`. */
const SMALLEST_FOR_CP = 256_000;

/**
 * Copies a file of `size` bytes, sharing its blocks where the disk can. Both paths are absolute.
 * Throws `EEXIST` if the destination exists.
 */
export function cloneFile(source: string, destination: string, size: number): void {
  // On APFS, Node's flag for cloning makes a full copy.
  if (IS_MACOS && size >= SMALLEST_FOR_CP && clonedWithCp(source, destination)) return;
  copyFileSync(source, destination, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
}

/** False on a disk that cannot clone. */
function clonedWithCp(source: string, destination: string): boolean {
  const clone = join(dirname(destination), `.${randomId()}.tmp`);
  try {
    if (!runSystemProgram('cp', '-c', '-p', source, clone).succeeded) return false;
    // The clone is put in place with a hard link, which unlike `cp` or a rename fails if the destination exists.
    linkSync(clone, destination);
    return true;
  } finally {
    rmSync(clone, { force: true });
  }
}
