import { basename } from 'node:path';
import type { Sha } from '../../run.ts';
import { GitRefStore } from './git-ref-store.ts';
import { readNames, readRef } from './isomorphic-git.ts';
import { isSafeAsPath } from './ref-files.ts';

/** A run that looks up more refs than this is reading many at once, which one git process does faster. */
const MOST_LOOKUPS = 24;

/** The store for `read` access. The calls to the library are in `isomorphic-git.ts`, which is loaded on first use. */
export class IsomorphicRefStore extends GitRefStore {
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
