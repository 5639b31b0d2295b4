import { basename, join } from 'node:path';
import { statOf } from '../../../core/files.ts';
import type { Host } from '../../../core/host.ts';
import type { GitConfig } from '../../config/read-config.ts';
import { Revisions } from '../../objects/revisions.ts';
import type { Sha } from '../../run.ts';
import { MOST_HOPS } from '../aliases.ts';
import { GitRefStore } from './git-ref-store.ts';
import { readNames, readRef } from './isomorphic-git.ts';
import { directValue, isSafeAsPath } from './ref-files.ts';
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
/** A run that looks up more refs than this is reading many at once, which one git process does faster. */
const MOST_LOOKUPS = 24;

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

class IsomorphicRefStore extends GitRefStore {
  private lookups = 0;

  override async resolve(name: string, gitDir = this.storage.commonDir): Promise<Sha | undefined> {
    if (++this.lookups > MOST_LOOKUPS) return super.resolve(name, gitDir);
    const { commonDir } = this.storage;
    if (!isSafeAsPath(name)) return undefined;
    const isLinked = gitDir !== commonDir && !name.startsWith('refs/');
    const ref = (await this.target(name, gitDir)) ?? (isLinked ? `worktrees/${basename(gitDir)}/${name}` : name);
    return readRef(commonDir, ref);
  }

  override async names(prefix: string): Promise<string[]> {
    return readNames(this.storage.commonDir, prefix);
  }
}

class InstantRefStore extends GitRefStore {
  override async resolve(name: string, gitDir = this.storage.commonDir, hops = MOST_HOPS): Promise<Sha | undefined> {
    const target = await this.target(name, gitDir);
    if (!target) return directValue(this.storage, name, gitDir);
    return hops > 0 ? this.resolve(target, gitDir, hops - 1) : undefined;
  }
}
