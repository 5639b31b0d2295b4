// Isomorphic-git, for the refs of a SHA-1 repository in the `files` format.
import { readdirSync, statSync } from 'node:fs';
import { expandRef, listRefs, type PromiseFsClient, resolveRef } from 'isomorphic-git';
import { readText, statOf } from '../../../core/files.ts';
import type { Sha } from '../../run.ts';
import { isValidBranchName } from '../valid-name.ts';

const refuse = async (): Promise<never> => {
  throw new Error('Only git may change a repository');
};

/**
 * The file system that isomorphic-git gets. It only reads, and does so synchronously: Node's thread pool takes longer
 * to start than these reads take.
 */
const fs: PromiseFsClient = {
  promises: {
    readFile: async (path = '') => (statOf(path)?.isDirectory() === false ? readText(path) : undefined),
    readdir: async (path: string) => readdirSync(path),
    // A lock file may go between the listing and this call, and the library would then drop every loose ref.
    stat: async (path: string) => (path.endsWith('.lock') ? { isDirectory: () => false } : statSync(path)),
    ...{ lstat: refuse, readlink: refuse, writeFile: refuse, unlink: refuse },
    ...{ mkdir: refuse, rmdir: refuse, symlink: refuse },
  },
};

export async function readRef(gitdir: string, ref: string): Promise<Sha | undefined> {
  try {
    // The library expands even a full name. For `refs/heads/topic`, it could find `refs/heads/refs/heads/topic`.
    if ((await expandRef({ fs, gitdir, ref })) !== ref) return undefined;
    const sha = await resolveRef({ fs, gitdir, ref });
    return /^0+$/.test(sha) ? undefined : sha;
  } catch (error) {
    // `InternalError` is what the library throws for symbolic refs that name each other.
    if (error instanceof Error && ['NotFoundError', 'InternalError'].includes(error.name)) return undefined;
    throw error;
  }
}

export async function readNames(gitdir: string, prefix: string): Promise<string[]> {
  const filepath = prefix.slice(0, -1);
  const names = await listRefs({ fs, gitdir, filepath });
  // The library also lists lock files, peeled tags, and the packed refs of `refs/heads-old/` under `refs/heads`.
  const isElsewhere = (name: string): boolean => name.startsWith(filepath) && !name.startsWith(prefix);
  return names.filter((name) => isValidBranchName(prefix + name) && !isElsewhere(name)).sort();
}
