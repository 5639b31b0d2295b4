import { join } from 'node:path';
import { bestEffort, Failure, tolerate } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { GitConfig } from './config/read-config.ts';
import { readPlainConfig } from './config/read-without-git.ts';
import { discover, gitDirOf, type RepositoryLocation } from './discovery.ts';
import { Revisions } from './objects/revisions.ts';
import { treeOf } from './objects/trees.ts';
import { branchOfRef, followAliases } from './refs/aliases.ts';
import { findDefaultBranch } from './refs/default-branch.ts';
import { type Access, chooseRefStore, refStorageOf } from './refs/stores/choose-store.ts';
import type { RefStore } from './refs/stores/ref-store.ts';
import { Git, type Sha } from './run.ts';
import { requireGitVersion } from './version.ts';
import { findMainCheckout, type MainCheckout } from './worktrees/main-checkout.ts';
import { branchesHeldByRebase } from './worktrees/paused-operation.ts';
import {
  linkedGitDirs,
  linkedRegistration,
  linkedRegistrations,
  listCheckedOutBranches,
  type Registration,
  readWorktree,
  registeredPath,
  type Worktree,
} from './worktrees/worktrees.ts';

type BranchFilter = (branch: string | undefined) => boolean;

/**
 * A repository with all its worktrees. Refs and worktrees are read afresh on each call, as other processes change them.
 */
export class Repository {
  readonly commonDir: string;
  readonly bare: boolean;
  /**
   * The main worktree's directory, or the git directory if the repository is bare or its main worktree is not found.
   */
  readonly root: string;
  /** For commands that need no checkout. It runs in `root`, which no command removes. */
  readonly git: Git;
  readonly refs: RefStore;
  private foundDefaultBranch: Promise<string> | undefined;

  private constructor(
    readonly host: Host,
    readonly config: GitConfig,
    readonly access: Access,
    private readonly location: RepositoryLocation,
    private readonly main: MainCheckout,
    private readonly revisions: Revisions,
  ) {
    const { commonDir } = location;
    this.commonDir = commonDir;
    this.bare = main.kind === 'bare';
    this.root = main.kind === 'found' ? main.path : commonDir;
    this.git = this.at({ path: this.root, gitDir: commonDir });
    this.refs = chooseRefStore(host, refStorageOf(commonDir, config), access, revisions);
  }

  /** The repository around `directory`, a real path. */
  static async open(host: Host, directory = host.cwd, access: Access = 'change'): Promise<Repository> {
    // `GIT_DIR` and `GIT_WORK_TREE` apply only to the directory where the command was typed.
    const hostThere = directory === host.cwd ? host : { ...host, gitEnv: {} };
    const [location] = await Promise.all([discover(hostThere, directory), requireGitVersion(host)]);
    const plain = access !== 'change' && readPlainConfig(host.env, location.commonDir);
    const git = new Git(host, directory, { GIT_DIR: location.gitDir });
    const reading = plain ? new GitConfig(plain) : GitConfig.read(git);
    const revisions = new Revisions(host, location.commonDir);
    // A command that changes something always looks up refs, so `git cat-file` starts while `git config` runs.
    if (access === 'change') revisions.start();
    const config = await reading;
    return new Repository(host, config, access, location, await findMainCheckout(host, location, config), revisions);
  }

  /** The same repository with `instant` access, for output that cannot wait for a child process or a library. */
  instant(): Repository {
    return new Repository(this.host, this.config, 'instant', this.location, this.main, this.revisions);
  }

  /** Runs git in a worktree. */
  at({ path, gitDir }: Pick<Worktree, 'path' | 'gitDir'>): Git {
    if (gitDirOf(path) === gitDir) return new Git(this.host, path);
    // The directory has no `.git` that leads to `gitDir`, so git would otherwise use the repository around it.
    return new Git(this.host, path, { GIT_DIR: gitDir, GIT_WORK_TREE: path === gitDir ? undefined : path });
  }

  branchTip(branch: string): Promise<Sha | undefined> {
    return this.refs.resolve(`refs/heads/${branch}`);
  }

  async treeOf(commit: Sha): Promise<Sha> {
    // If the commit cannot be read, `git rev-parse` says why.
    return (await this.revisions.resolve(`${commit}^{tree}`)) ?? treeOf(this.git, commit);
  }

  /** The branch that a name stands for: the name itself, unless it is an alias of another branch. */
  realBranch(name: string): Promise<string> {
    // On macOS a typed or completed name may have accents as separate characters, which git composes.
    return followAliases(this.refs, this.config.isTrue('core.precomposeUnicode') ? name.normalize() : name);
  }

  defaultBranch(): Promise<string> {
    this.foundDefaultBranch ??= findDefaultBranch(this).then((name) => this.realBranch(name));
    return this.foundDefaultBranch;
  }

  /** The main worktree first, unless the repository is bare. */
  worktrees(): Promise<Worktree[]> {
    return this.read(this.gitDirs());
  }

  /** The worktrees whose branch `isWanted`. Of the other worktrees it reads only HEAD. */
  worktreesOn(isWanted: BranchFilter): Promise<Worktree[]> {
    return this.readOn(isWanted, this.gitDirs());
  }

  /** The first `count` of `worktrees()`. Of the other worktrees it reads only the paths. */
  firstWorktrees(count: number): Promise<Worktree[]> {
    const keyed = this.gitDirs().map((gitDir) => ({
      gitDir,
      key: gitDir === this.commonDir ? '' : (this.pathOf(gitDir) ?? ''),
    }));
    const first = keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).slice(0, count);
    return this.read(first.map(({ gitDir }) => gitDir));
  }

  worktreePaths(): string[] {
    return this.gitDirs().flatMap((gitDir) => this.pathOf(gitDir) ?? []);
  }

  /** The worktree whose path `isWanted`. Of the other worktrees it reads only the paths. */
  async worktreeAt(isWanted: (path: string) => boolean, exceptGitDir?: string): Promise<Worktree | undefined> {
    const wanted = this.gitDirs().filter((gitDir) => {
      const path = this.pathOf(gitDir);
      return path !== undefined && gitDir !== exceptGitDir && isWanted(path);
    });
    return (await this.read(wanted))[0];
  }

  lockedWorktrees(): Promise<Worktree[]> {
    return this.read(this.gitDirs().filter((gitDir) => bestEffort(() => statOf(join(gitDir, 'locked')))));
  }

  /** Where the branch is checked out, under any of its names, or is being rebased or bisected. */
  async worktreeOf(name: string): Promise<Worktree | undefined> {
    return this.firstOn(new Set([await this.realBranch(name)]));
  }

  /**
   * A worktree that holds any of the branches: it has one checked out, or its paused `git rebase --update-refs` will
   * move one. Ask this before moving or deleting branches. No name may be an alias.
   */
  async holderOf(...branches: string[]): Promise<Worktree | undefined> {
    const wanted = new Set(branches);
    const willMove = (gitDir: string) =>
      bestEffort(() => branchesHeldByRebase(gitDir).some((each) => wanted.has(each)));
    return (await this.firstOn(wanted)) ?? (await this.read(this.gitDirs().filter(willMove)))[0];
  }

  /** The same worktree as it is now. */
  reread(worktree: Registration): Promise<Worktree> {
    const now = worktree.isMain ? worktree : linkedRegistration(worktree.gitDir);
    return readWorktree(this.refs, now?.path === worktree.path ? now : { ...worktree, missing: true });
  }

  /** The top of the worktree where the command was typed. */
  get currentPath(): string | undefined {
    const { gitDir, top } = this.location;
    return gitDir === this.commonDir && this.bare ? undefined : top;
  }

  /** The worktree where the command was typed. */
  async currentWorktree(): Promise<Worktree | undefined> {
    const { gitDir } = this.location;
    const path = this.currentPath;
    return path
      ? readWorktree(this.refs, { path, gitDir, isMain: gitDir === this.commonDir, missing: false })
      : undefined;
  }

  async requireCurrentWorktree(): Promise<Worktree> {
    const worktree = await this.currentWorktree();
    if (worktree) return worktree;
    const hint = 'Go to one with git worktree-switch <branch>';
    throw new Failure('not_in_worktree', 'This directory is not in a worktree', { hint });
  }

  /** The main worktree or, in a bare repository, the default branch's worktree. */
  async primaryWorktree(): Promise<Worktree | undefined> {
    if (this.root !== this.commonDir) return readWorktree(this.refs, this.mainRegistration());
    const worktree = await this.worktreeOf(await this.defaultBranch());
    return worktree?.missing ? undefined : worktree;
  }

  /** The path of `primaryWorktree`, usually without reading a ref. */
  async primaryPath(): Promise<string | undefined> {
    return this.root === this.commonDir ? (await this.primaryWorktree())?.path : this.root;
  }

  /**
   * A worktree on any of the branches. The current worktree is tried first, then the main worktree, then the others.
   */
  private async firstOn(branches: ReadonlySet<string>): Promise<Worktree | undefined> {
    const isWanted = (branch: string | undefined): boolean => branch !== undefined && branches.has(branch);
    const all = this.gitDirs();
    const near = all.filter((gitDir) => gitDir === this.commonDir || gitDir === this.location.gitDir);
    const nearHolders = await this.readOn(isWanted, near);
    const holders = nearHolders.length > 0 ? nearHolders : await this.readOn(isWanted, all);
    return holders.find((worktree) => worktree.path === this.location.top) ?? holders[0];
  }

  private async readOn(isWanted: BranchFilter, gitDirs: readonly string[]): Promise<Worktree[]> {
    // In a reftable repository each HEAD would take a child process, so git is asked once for all of them.
    const asksOnce = gitDirs.length > 2 && statOf(join(this.commonDir, 'reftable'));
    const listed = asksOnce ? await listCheckedOutBranches(this.git) : undefined;
    const branchAt = async (gitDir: string): Promise<string | undefined> => {
      const known = listed?.get(this.pathOf(gitDir) ?? '');
      if (known) return known;
      const head = branchOfRef(await this.refs.target('HEAD', gitDir).catch((error) => void tolerate(error)));
      return head && this.realBranch(head);
    };
    const heads = await Promise.all(gitDirs.map(branchAt));
    const worktrees = await this.read(gitDirs.filter((_, index) => !heads[index] || isWanted(heads[index])));
    return worktrees.filter(({ branch }) => isWanted(branch));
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
    return {
      path: this.root,
      gitDir: this.commonDir,
      isMain: true,
      missing: this.root === this.commonDir || !statOf(this.root),
    };
  }
}
