import { basename, dirname, join } from 'node:path';
import type { Host } from '../../../core/host.ts';
import type { Revisions } from '../../objects/revisions.ts';
import { Git, type Sha } from '../../run.ts';
import { isValidBranchName } from '../valid-name.ts';
import { symbolicTarget } from './ref-files.ts';
import type { RefStorage, RefStore } from './ref-store.ts';

/** If no ref has a name with this ending, git reads the name as the output of `git describe`. */
const ENDS_LIKE_A_DESCRIPTION = /-g[0-9a-f]{4,}$/i;

/** Asks git, and so works for any ref format. */
export class GitRefStore implements RefStore {
  private readonly git: Git;

  constructor(
    host: Host,
    protected readonly storage: RefStorage,
    private readonly revisions: Revisions,
  ) {
    this.git = new Git(host, '/', { GIT_DIR: storage.commonDir });
  }

  async resolve(name: string, gitDir = this.storage.commonDir): Promise<Sha | undefined> {
    const { commonDir } = this.storage;
    if (name.startsWith('refs/')) return this.resolveShared(name);
    if (gitDir === commonDir) return this.revisions.resolve(name);
    if (dirname(gitDir) === join(commonDir, 'worktrees') && isValidBranchName(basename(gitDir))) {
      return this.revisions.resolve(`worktrees/${basename(gitDir)}/${name}`);
    }
    return this.ask(['rev-parse', '--quiet', '--verify', name], gitDir);
  }

  async target(name: string, gitDir = this.storage.commonDir): Promise<string | undefined> {
    // A symbolic ref is read from its file. `git symbolic-ref` takes a process for each worktree's HEAD, and
    // `git worktree list`, which reads them all, dies on a half-made worktree.
    if (this.storage.isFiles) return symbolicTarget(this.storage, name, gitDir);
    return this.ask(['symbolic-ref', '--quiet', '--', name], gitDir);
  }

  names(prefix: string): Promise<string[]> {
    return this.git.lines(['for-each-ref', `--format=%(refname:lstrip=${prefix.split('/').length - 1})`, prefix]);
  }

  private async resolveShared(name: string): Promise<Sha | undefined> {
    if (!isValidBranchName(name)) return undefined;
    // `git cat-file` reads a name as a revision. For `refs/heads/topic`, it could find `refs/heads/refs/heads/topic`.
    const [sha, namesake] = await Promise.all([
      this.revisions.resolve(name),
      this.revisions.resolve(`refs/heads/${name}`),
    ]);
    const isCertain = !sha || !(namesake || ENDS_LIKE_A_DESCRIPTION.test(name));
    return isCertain ? sha : this.ask(['show-ref', '--verify', '--hash', name]);
  }

  private async ask(args: string[], gitDir = this.storage.commonDir): Promise<string | undefined> {
    return (await this.git.text(args, { allow: [1, 128], env: { GIT_DIR: gitDir } })) || undefined;
  }
}
