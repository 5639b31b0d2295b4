import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Env } from '../../core/host.ts';
import { randomId } from '../../core/ids.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { PrivateIndex } from '../index/private-index.ts';
import type { Repository } from '../repository.ts';
import type { Git, Sha } from '../run.ts';
import type { Worktree } from '../worktrees/worktrees.ts';

const NOBODY = {
  GIT_AUTHOR_NAME: 'scratch',
  GIT_AUTHOR_EMAIL: 'scratch',
  GIT_COMMITTER_NAME: 'scratch',
  GIT_COMMITTER_EMAIL: 'scratch',
};

/** Runs `work` with an object store that is deleted afterwards. */
export function withScratchStore<T>(repo: Repository, work: (scratch: ScratchStore) => Promise<T>): Promise<T> {
  return withScratchDirectory((directory) => work(new ScratchStore(repo, directory)));
}

/**
 * A git that reads the repository's objects and writes new objects to a temporary directory. Uncommitted work may hold
 * a secret, which a mere look must not store in the repository.
 */
export class ScratchStore {
  readonly git: Git;
  private readonly env: Env;

  constructor(
    private readonly repo: Repository,
    private readonly directory: string,
  ) {
    const real = `"${join(repo.commonDir, 'objects').replace(/["\\]/g, '\\$&')}"`;
    this.env = { GIT_OBJECT_DIRECTORY: join(directory, 'objects'), GIT_ALTERNATE_OBJECT_DIRECTORIES: real };
    mkdirSync(join(directory, 'objects'));
    this.git = repo.git.with(this.env);
  }

  /** A commit on top of HEAD with every file as it is now, untracked ones included. */
  async snapshot(worktree: Worktree, head: Sha): Promise<Sha> {
    const copy = join(this.directory, `index-${randomId()}`);
    const outside = this.repo.at(worktree).with({ ...this.env, ...NOBODY });
    const { git } = new PrivateIndex(outside, join(worktree.gitDir, 'index'), copy);
    const config = [
      'core.splitIndex=false',
      'core.hooksPath=/dev/null',
      'core.safecrlf=false',
      'core.looseCompression=0',
      `lfs.storage=${join(this.directory, 'lfs')}`,
    ];
    // Status 1 means that something, such as a nested repository with no commit, was passed over.
    await git.run(['add', '--all', '--sparse', '--ignore-errors'], { config, allow: [1] });
    const tree = await git.text(['write-tree'], { config });
    return git.text(['commit-tree', '--no-gpg-sign', '-p', head, '-m', 'Snapshot', tree]);
  }
}
