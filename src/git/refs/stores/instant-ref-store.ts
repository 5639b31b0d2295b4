import type { Sha } from '../../run.ts';
import { MOST_HOPS } from '../aliases.ts';
import { GitRefStore } from './git-ref-store.ts';
import { directValue } from './ref-files.ts';

/** The store for `instant` access, which resolves a ref straight from git's files. */
export class InstantRefStore extends GitRefStore {
  override async resolve(name: string, gitDir = this.storage.commonDir, hops = MOST_HOPS): Promise<Sha | undefined> {
    const target = await this.target(name, gitDir);
    if (!target) return directValue(this.storage, name, gitDir);
    return hops > 0 ? this.resolve(target, gitDir, hops - 1) : undefined;
  }
}
