import type { FilePatch } from '../../git/diff/patch-stream.ts';
import { readBlobs } from '../../git/objects/blobs.ts';
import type { Git } from '../../git/run.ts';
import { kindByPath } from './file-kinds.ts';
import { sideOf } from './hunks.ts';

/** The whole text of a file before and after a change. It is empty on the side where the file does not exist. */
export interface Versions {
  before: string;
  after: string;
}

const LARGEST_FILE = 2_000_000;
/** The size limit for a notebook is high, because most of a notebook is outputs, which are dropped at once. */
const LARGEST_NOTEBOOK = 30_000_000;
const MOST_IN_ALL = 64_000_000;

/** A file that is too large has no entry. */
export async function readVersions(git: Git, files: readonly FilePatch[]): Promise<Map<FilePatch, Versions>> {
  const isNotebook = ({ path }: FilePatch): boolean => kindByPath(path) === 'notebook';
  // The patch of a new file is its whole text, so a change that only adds files starts no child.
  const isInPatch = (file: FilePatch): boolean => file.status === 'added' && !file.cut && !isNotebook(file);
  const limits = new Map(
    files
      .filter((file) => !isInPatch(file))
      .flatMap((file) =>
        [file.before, file.after].map(({ sha }) => [sha, isNotebook(file) ? LARGEST_NOTEBOOK : LARGEST_FILE] as const),
      )
      .filter(([sha]) => !isAbsent(sha)),
  );
  let room = MOST_IN_ALL;
  const blobs = await readBlobs(git, [...limits.keys()], (sha, size) => {
    const fits = size <= Math.min(room, limits.get(sha) ?? 0);
    if (fits) room -= size;
    return fits;
  });
  const textOf = (sha: string): string | undefined => (isAbsent(sha) ? '' : blobs.get(sha)?.toString());
  const versions = new Map<FilePatch, Versions>();
  for (const file of files) {
    const before = textOf(file.before.sha);
    const after = isInPatch(file) ? sideOf(file.lines, '+').join('\n') : textOf(file.after.sha);
    if (before !== undefined && after !== undefined) versions.set(file, { before, after });
  }
  return versions;
}

const isAbsent = (sha: string): boolean => /^0+$/.test(sha);
