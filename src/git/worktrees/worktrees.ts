import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory, readText, realPath, statOf } from '../../core/files.ts';
import { gitDirOf } from '../discovery.ts';
import { branchOfRef, followAliases } from '../refs/aliases.ts';
import type { RefStore } from '../refs/stores/ref-store.ts';
import type { Git, Sha } from '../run.ts';
import { branchToReturnTo, type PausedOperation, pausedOperation } from './paused-operation.ts';

export type { PausedOperation };

/** A worktree, as it was when it was read. */
export interface Worktree {
  /** A real path. */
  path: string;
  /** Where git keeps this worktree's HEAD and index. */
  gitDir: string;
  isMain: boolean;
  /** The branch that is checked out, or that a paused rebase or bisect will return to. Never an alias. */
  branch: string | undefined;
  /** Undefined before the branch's first commit. */
  head: Sha | undefined;
  detached: boolean;
  paused: PausedOperation | undefined;
  /** The reason for `git worktree lock`, which may be empty. */
  locked: string | undefined;
  /** The directory is gone, is unreadable, or holds something other than this worktree. Git must not be run there. */
  missing: boolean;
  /** The worktree is `missing` only because this user may not enter its directory, which may hold work. */
  unreadable?: boolean;
}

/** Enough of a worktree to find the state that is kept in its git directory. */
export type Checkout = Pick<Worktree, 'gitDir'>;

export type WorktreeDirectories = Pick<Worktree, 'path' | 'gitDir'>;

/** What the links between a worktree and its git directory tell, before any ref is read. */
export type Registration = Pick<Worktree, 'path' | 'gitDir' | 'isMain' | 'missing' | 'unreadable'>;

/** Read from git's files, because `git worktree list` dies on an entry that another process is adding or removing. */
export function linkedGitDirs(commonDir: string): string[] {
  const directory = join(commonDir, 'worktrees');
  return listDirectory(directory).map((name) => `${directory}/${name}`);
}

/**
 * Each worktree's branch by its path, with aliases followed. The map may be incomplete, as `git worktree list` dies on
 * a worktree that another process is adding or removing.
 */
export async function listCheckedOutBranches(git: Git): Promise<Map<string, string>> {
  const text = await git.text(['worktree', 'list', '--porcelain', '-z'], { allow: 'any', once: true });
  const entries = text.matchAll(/(?:^|\0)worktree ([^\0]+)\0HEAD \w+\0branch refs\/heads\/([^\0]+)/g);
  return new Map([...entries].map(([, path = '', branch = '']) => [path, branch]));
}

/** In the order of their paths. */
export function linkedRegistrations(gitDirs: readonly string[]): Registration[] {
  return gitDirs.flatMap((gitDir) => linkedRegistration(gitDir) ?? []).sort((a, b) => (a.path < b.path ? -1 : 1));
}

export function linkedRegistration(gitDir: string): Registration | undefined {
  const path = registeredPath(gitDir);
  if (path === undefined) return undefined;
  const isThere = bestEffort(() => gitDirOf(path) === gitDir);
  return { path, gitDir, isMain: false, missing: !isThere, unreadable: isThere === undefined };
}

/** The path of a git directory's worktree. Undefined if the link cannot be read, in which case git ignores it too. */
export function registeredPath(gitDir: string): string | undefined {
  const dotGit = bestEffort(() => readFileSync(`${gitDir}/gitdir`, 'utf8'))?.replace(/\n$/, '');
  if (!dotGit) return undefined;
  const path = dirname(resolve(gitDir, dotGit));
  return bestEffort(() => realPath(path)) ?? path;
}

/** False once the worktree has been removed or pruned. */
export function hasGitDir({ gitDir }: Checkout): boolean {
  return statOf(join(gitDir, 'HEAD')) !== undefined;
}

export async function readWorktree(refs: RefStore, registration: Registration): Promise<Worktree> {
  const { path, gitDir, isMain, missing, unreadable } = registration;
  const files = new Set(listDirectory(gitDir));
  const [headRef, head, paused] = await Promise.all([
    refs.target('HEAD', gitDir),
    refs.resolve('HEAD', gitDir),
    pausedOperation(refs, gitDir, files),
  ]);
  const named = headRef ? branchOfRef(headRef) : await branchToReturnTo(refs, gitDir);
  const branch = named && (await followAliases(refs, named));
  const locked = files.has('locked') ? readText(join(gitDir, 'locked'))?.trim() : undefined;
  return { path, gitDir, isMain, missing, unreadable, branch, head, detached: !headRef, locked, paused };
}

/** What to call a worktree in messages. */
export function nameOf(worktree: Worktree): string {
  return worktree.branch ?? worktree.path;
}
