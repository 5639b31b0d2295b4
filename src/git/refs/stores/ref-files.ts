// Reads a single ref straight from git's `files` format: a symbolic ref's target, and the values for `instant` access.
import { readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { statOf, unlessMissing } from '../../../core/files.ts';
import { storedSpelling } from '../../../platform/paths.ts';
import type { Sha } from '../../run.ts';
import { isValidBranchName } from '../valid-name.ts';
import type { RefStorage } from './ref-store.ts';

/** The ref that a symbolic ref names. On a disk that ignores case, `refs/heads/Main` names `refs/heads/main`. */
export function symbolicTarget(storage: RefStorage, name: string, gitDir: string): string | undefined {
  const value = looseValue(storage, name, gitDir);
  if (value?.startsWith('ref: ')) return value.slice('ref: '.length);
  const stored = value && storage.ignoresCase && name !== 'HEAD' ? storedSpelling(storage.commonDir, name) : name;
  return stored === name ? undefined : stored;
}

/** The commit of a ref that is not symbolic. */
export function directValue(storage: RefStorage, name: string, gitDir: string): Sha | undefined {
  const value = looseValue(storage, name, gitDir) ?? packedValue(storage, name);
  return value && /^(?!0+$)[0-9a-f]{40,64}$/.test(value) ? value : undefined;
}

export function isSafeAsPath(name: string): boolean {
  return name === 'HEAD' || (isValidBranchName(name) && !/[^/]{256}/.test(name));
}

function looseValue({ commonDir }: RefStorage, name: string, gitDir: string): string | undefined {
  if (!isSafeAsPath(name)) return undefined;
  const path = `${name.startsWith('refs/') ? commonDir : gitDir}/${name}`;
  // HEAD is read for every worktree, and nearly always names a branch.
  const head = name === 'HEAD' ? unlessMissing(() => readFileSync(path, 'utf8')) : undefined;
  if (head?.startsWith('ref: ')) return head.trim();
  const stats = statOf(path);
  if (!stats || stats.isDirectory()) return undefined;
  // Under `core.preferSymlinkRefs`, a symbolic ref is a link.
  const link = stats.isSymbolicLink() ? unlessMissing(() => readlinkSync(path)) : undefined;
  return link?.startsWith('refs/') ? `ref: ${link}` : unlessMissing(() => readFileSync(path, 'utf8').trim());
}

/** Reads a ref from `packed-refs`, which holds a fresh clone's remote-tracking refs, and every ref after `git gc`. */
function packedValue({ commonDir }: RefStorage, name: string): string | undefined {
  // The file can hold megabytes, so it is searched as bytes.
  const path = join(commonDir, 'packed-refs');
  const bytes = statOf(path) && unlessMissing(() => readFileSync(path));
  const end = bytes?.indexOf(` ${name}\n`) ?? -1;
  return end < 0 ? undefined : bytes?.toString('latin1', bytes.lastIndexOf('\n', end) + 1, end);
}
