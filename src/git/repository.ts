import { basename, dirname, join, resolve } from 'node:path';
import { Failure } from '../core/failure.ts';
import { readText, realPath, statOf } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { GitConfig } from './config/config.ts';
import { readPlainConfig } from './config/plain-files.ts';
import { discover, gitDirOf, type Location } from './discovery.ts';
import { findDefaultBranch } from './refs/default-branch.ts';
import { AskingRefStore, FileRefStore, type RefStore } from './refs/ref-store.ts';
import { Git, type Sha } from './run.ts';
import { requireGitVersion } from './version.ts';
import {
  linkedGitDirs,
  linkedRegistration,
  linkedRegistrations,
  type Registration,
  readWorktree,
  registeredPath,
  type Worktree,
} from './worktrees/worktrees.ts';

/** A repository with all its worktrees. Refs and worktrees are read afresh on each call, as others change them. */
export class Repository {
  readonly commonDir: string;
  readonly bare: boolean;
  /** The main worktree's directory, or a bare repository's own. */
  readonly root: string;
  /** For commands that need no checkout. It runs in `root`, which no command removes. */
  readonly git: Git;
  readonly refs: RefStore;
  private foundDefaultBranch: Promise<string> | undefined;

  private constructor(
    readonly host: Host,
    readonly config: GitConfig,
    private readonly location: Location,
  ) {
    const { commonDir } = location;
    const mainOnlyConfig = readText(join(commonDir, 'config.worktree')) ?? '';
    const mainPath =
      config.isTrue('core.bare') || /^\s*bare\s*=\s*true/m.test(mainOnlyConfig) ? undefined : this.mainPath();
    this.commonDir = commonDir;
    this.bare = mainPath === undefined;
    this.root = mainPath ?? commonDir;
    this.git = this.at({ path: this.root, gitDir: commonDir });
    const format = config.get('extensions.refStorage') ?? 'files';
    this.refs = format === 'files' ? new FileRefStore(commonDir) : new AskingRefStore(this.git);
  }

  /** The repository around `directory`, a real path. */
  static async open(host: Host, directory = host.cwd): Promise<Repository> {
    const steering = directory === host.cwd ? host : { ...host, gitEnv: {} };
    const [location] = await Promise.all([discover(steering, directory), requireGitVersion(host)]);
    const plain = readPlainConfig(host.env, location.commonDir);
    const git = new Git(host, directory, { GIT_DIR: location.gitDir });
    const config = plain ? new GitConfig(plain) : await GitConfig.read(git);
    return new Repository(host, config, location);
  }

  /** Runs git in a worktree. */
  at({ path, gitDir }: Pick<Worktree, 'path' | 'gitDir'>): Git {
    if (gitDirOf(path) === gitDir) return new Git(this.host, path);
    // With no `.git` of its own to find, git would answer for whatever repository lies around the directory.
    return new Git(this.host, path, { GIT_DIR: gitDir, GIT_WORK_TREE: path === gitDir ? undefined : path });
  }

  branchTip(branch: string): Promise<Sha | undefined> {
    return this.refs.resolve(`refs/heads/${branch}`);
  }

  defaultBranch(): Promise<string> {
    this.foundDefaultBranch ??= findDefaultBranch(this);
    return this.foundDefaultBranch;
  }

  /** The main worktree first, unless the repository is bare. */
  worktrees(): Promise<Worktree[]> {
    return this.read(this.gitDirs());
  }

  /** This and the next three read only as much of each worktree as it takes to rule it out. */
  worktreePaths(): string[] {
    return this.gitDirs().flatMap((gitDir) => this.pathOf(gitDir) ?? []);
  }

  async worktreeAt(isWanted: (path: string) => boolean, exceptGitDir?: string): Promise<Worktree | undefined> {
    const wanted = this.gitDirs().filter((gitDir) => {
      const path = this.pathOf(gitDir);
      return path !== undefined && gitDir !== exceptGitDir && isWanted(path);
    });
    return (await this.read(wanted))[0];
  }

  lockedWorktrees(): Promise<Worktree[]> {
    return this.read(this.gitDirs().filter((gitDir) => statOf(join(gitDir, 'locked'))));
  }

  async worktreeOf(branch: string): Promise<Worktree | undefined> {
    // A detached one may be rebasing the branch.
    const gitDirs = this.gitDirs();
    const heads = await Promise.all(gitDirs.map((gitDir) => this.refs.target('HEAD', gitDir)));
    const likely = gitDirs.filter((_, index) => !heads[index] || heads[index] === `refs/heads/${branch}`);
    const holders = (await this.read(likely)).filter((worktree) => worktree.branch === branch);
    return holders.find((worktree) => worktree.path === this.location.top) ?? holders[0];
  }

  /** The same worktree as it is now. */
  reread(worktree: Registration): Promise<Worktree> {
    const now = worktree.isMain ? worktree : linkedRegistration(worktree.gitDir);
    return readWorktree(this.refs, now?.path === worktree.path ? now : { ...worktree, missing: true });
  }

  /** The worktree where the command was typed. */
  async currentWorktree(): Promise<Worktree | undefined> {
    const { gitDir, top } = this.location;
    const isMain = gitDir === this.commonDir;
    if (!top || (isMain && this.bare)) return undefined;
    return readWorktree(this.refs, { path: top, gitDir, isMain, missing: false });
  }

  async requireCurrentWorktree(): Promise<Worktree> {
    const worktree = await this.currentWorktree();
    if (worktree) return worktree;
    const hint = 'Go to one with git worktree-switch <branch>';
    throw new Failure('not_in_worktree', 'This directory is not in a worktree', { hint });
  }

  /** The main worktree; in a bare repository, the default branch's. */
  async primaryWorktree(): Promise<Worktree | undefined> {
    if (!this.bare) return readWorktree(this.refs, this.mainRegistration());
    const worktree = await this.worktreeOf(await this.defaultBranch());
    return worktree?.missing ? undefined : worktree;
  }

  private gitDirs(): string[] {
    return [...(this.bare ? [] : [this.commonDir]), ...linkedGitDirs(this.commonDir)];
  }

  private pathOf(gitDir: string): string | undefined {
    return gitDir === this.commonDir ? this.root : registeredPath(gitDir);
  }

  private read(gitDirs: readonly string[]): Promise<Worktree[]> {
    const main = gitDirs.includes(this.commonDir) ? [this.mainRegistration()] : [];
    const linked = linkedRegistrations(gitDirs.filter((gitDir) => gitDir !== this.commonDir));
    return Promise.all([...main, ...linked].map((registration) => readWorktree(this.refs, registration)));
  }

  private mainRegistration(): Registration {
    return { path: this.root, gitDir: this.commonDir, isMain: true, missing: !statOf(this.root) };
  }

  private mainPath(): string | undefined {
    const { commonDir, gitDir, top } = this.location;
    // A submodule's git directory lies inside its parent's, and names its checkout in core.worktree.
    const named = this.config.get('core.worktree');
    if (named) return realPath(resolve(commonDir, named));
    if (gitDir === commonDir && top) return top;
    return basename(commonDir) === '.git' ? dirname(commonDir) : undefined;
  }
}
