import { join } from 'node:path';
import { statOf } from '../../../core/files.ts';
import type { Host } from '../../../core/host.ts';
import type { GitConfig } from '../../config/read-config.ts';
import { Revisions } from '../../objects/revisions.ts';
import { GitRefStore } from './git-ref-store.ts';
import { InstantRefStore } from './instant-ref-store.ts';
import { IsomorphicRefStore } from './isomorphic-ref-store.ts';
import type { RefStorage, RefStore } from './ref-store.ts';

/**
 * What a command will do with what it reads of refs and config.
 * - `change`: something will be changed, so git answers.
 * - `read`: the answers are only shown, so isomorphic-git answers where it can, which saves a child process.
 * - `instant`: a switch or a prompt line has time neither to start git nor to load isomorphic-git, and reads the files.
 */
export type Access = 'change' | 'read' | 'instant';

/** About a thousand refs. Isomorphic-git parses the whole file for each look-up, so git is faster for a larger file. */
const LARGEST_PACKED_REFS = 64_000;

export function refStorageOf(commonDir: string, config: GitConfig): RefStorage {
  return {
    commonDir,
    isFiles: (config.get('extensions.refStorage') ?? 'files') === 'files',
    isSha1: (config.get('extensions.objectFormat') ?? 'sha1') === 'sha1',
    ignoresCase: config.isTrue('core.ignoreCase'),
  };
}

export function chooseRefStore(
  host: Host,
  storage: RefStorage,
  access: Access,
  revisions = new Revisions(host, storage.commonDir),
): RefStore {
  if (access === 'change' || !storage.isFiles) return new GitRefStore(host, storage, revisions);
  if (access === 'instant') return new InstantRefStore(host, storage, revisions);
  const isSmall = (statOf(join(storage.commonDir, 'packed-refs'))?.size ?? 0) <= LARGEST_PACKED_REFS;
  return storage.isSha1 && isSmall
    ? new IsomorphicRefStore(host, storage, revisions)
    : new GitRefStore(host, storage, revisions);
}
