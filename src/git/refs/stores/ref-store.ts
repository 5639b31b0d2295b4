import type { Sha } from '../../run.ts';

/** Reads refs by their full names, afresh on each call. `gitDir` chooses whose `HEAD` is meant. */
export interface RefStore {
  resolve(name: string, gitDir?: string): Promise<Sha | undefined>;
  /** The ref that a symbolic ref names. */
  target(name: string, gitDir?: string): Promise<string | undefined>;
  /** The rest of the name of each ref under a prefix such as `refs/heads/`, in order. */
  names(prefix: string): Promise<string[]>;
}

/** Where a repository's refs are, and how they are stored. */
export interface RefStorage {
  commonDir: string;
  /** False for reftable. */
  isFiles: boolean;
  isSha1: boolean;
  /** `core.ignoreCase`, which git sets on a disk that ignores case. */
  ignoresCase: boolean;
}
