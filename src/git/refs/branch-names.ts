import { join } from 'node:path';
import { readText, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { linkedGitDirs } from '../worktrees/worktrees.ts';
import { branchOfRef } from './aliases.ts';
import { chooseRefStore } from './stores/choose-store.ts';
import type { RefStore } from './stores/ref-store.ts';

/**
 * Names alone, for completion, the picker and hints. No `Repository` is needed, as completion has no time to open one.
 */
export class BranchNames {
  private readonly refs: RefStore;

  constructor(
    host: Host,
    private readonly commonDir: string,
  ) {
    // Listing names depends neither on the hash function nor on `core.ignoreCase`, so the config is not read.
    const storage = { commonDir, isFiles: !statOf(join(commonDir, 'reftable')), isSha1: true, ignoresCase: false };
    this.refs = chooseRefStore(host, storage, 'read');
  }

  local(): Promise<string[]> {
    return this.refs.names('refs/heads/');
  }

  /** Such as `origin/main`. */
  async remote(): Promise<string[]> {
    return (await this.refs.names('refs/remotes/')).filter((name) => !name.endsWith('/HEAD'));
  }

  /** The remotes' branches without the remotes' names, such as `main`. */
  async onRemotes(): Promise<string[]> {
    return [...new Set((await this.remote()).map((name) => name.replace(/^[^/]+\//, '')))];
  }

  tags(): Promise<string[]> {
    return this.refs.names('refs/tags/');
  }

  /** The branches that are checked out in a linked worktree, or are being rebased in one. */
  async inLinkedWorktrees(): Promise<string[]> {
    const refs = linkedGitDirs(this.commonDir).map(
      (gitDir) => readText(join(gitDir, 'rebase-merge/head-name'))?.trim() ?? this.refs.target('HEAD', gitDir),
    );
    return (await Promise.all(refs)).flatMap((ref) => branchOfRef(ref) ?? []).sort();
  }
}
