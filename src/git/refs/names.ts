import { join } from 'node:path';
import { readText, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { Git } from '../run.ts';
import { linkedGitDirs, linkedRegistrations } from '../worktrees/worktrees.ts';
import { AskingRefStore, FileRefStore, type RefStore } from './ref-store.ts';

/** Names alone, for completion, which cannot afford to open the repository. */
export class BranchNames {
  private readonly git: Git | undefined;
  private readonly refs: RefStore;

  constructor(
    host: Host,
    private readonly commonDir: string,
  ) {
    // Only the `files` format can be read in process.
    this.git = statOf(join(commonDir, 'reftable')) && new Git(host, commonDir, { GIT_DIR: commonDir });
    this.refs = this.git ? new AskingRefStore(this.git) : new FileRefStore(commonDir);
  }

  local(): Promise<string[]> {
    return this.refs.names('refs/heads/');
  }

  /** Such as `origin/main`. */
  async remote(): Promise<string[]> {
    return (await this.refs.names('refs/remotes/')).filter((name) => !name.endsWith('/HEAD'));
  }

  tags(): Promise<string[]> {
    return this.refs.names('refs/tags/');
  }

  /** Those that are checked out in a linked worktree, or being rebased in one. */
  async inLinkedWorktrees(): Promise<string[]> {
    const texts = this.git
      ? (await this.git.text(['worktree', 'list', '--porcelain'])).split('\n\n').slice(1)
      : linkedRegistrations(linkedGitDirs(this.commonDir)).map(
          ({ gitDir }) => readText(join(gitDir, 'rebase-merge/head-name')) ?? readText(join(gitDir, 'HEAD')) ?? '',
        );
    return texts.flatMap((text) => /refs\/heads\/(.+)/.exec(text)?.[1] ?? []);
  }
}
