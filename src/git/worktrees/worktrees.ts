import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { listDirectory, readText, realPath, unlessMissing } from '../../core/files.ts';
import { gitDirOf } from '../discovery.ts';
import type { RefStore } from '../refs/ref-store.ts';
import type { Sha } from '../run.ts';

export type PausedOperation = 'rebase' | 'am' | 'merge' | 'cherry-pick' | 'revert' | 'bisect';

/** A checkout, as it was when read. */
export interface Worktree {
  /** A real path. */
  path: string;
  /** Where git keeps this checkout's HEAD and index. */
  gitDir: string;
  isMain: boolean;
  /** The branch that is checked out, or that a paused rebase will return to. */
  branch: string | undefined;
  /** Undefined before the branch's first commit. */
  head: Sha | undefined;
  detached: boolean;
  paused: PausedOperation | undefined;
  /** The reason for `git worktree lock`, which may be empty. */
  locked: string | undefined;
  /** The directory is gone, or holds something other than this checkout. Git must not be run there. */
  missing: boolean;
}

export type Registration = Pick<Worktree, 'path' | 'gitDir' | 'isMain' | 'missing'>;

/** Read from git's files, because `git worktree list` dies on an entry that another process is adding or removing. */
export function linkedGitDirs(commonDir: string): string[] {
  const directory = join(commonDir, 'worktrees');
  return listDirectory(directory).map((name) => `${directory}/${name}`);
}

/** In the order of their paths. */
export function linkedRegistrations(gitDirs: readonly string[]): Registration[] {
  return gitDirs.flatMap((gitDir) => linkedRegistration(gitDir) ?? []).sort((a, b) => (a.path < b.path ? -1 : 1));
}

export function linkedRegistration(gitDir: string): Registration | undefined {
  const path = registeredPath(gitDir);
  return path === undefined ? undefined : { path, gitDir, isMain: false, missing: gitDirOf(path) !== gitDir };
}

export function registeredPath(gitDir: string): string | undefined {
  const dotGit = unlessMissing(() => readFileSync(`${gitDir}/gitdir`, 'utf8'))?.replace(/\n$/, '');
  return dotGit ? realPath(dirname(resolve(gitDir, dotGit))) : undefined;
}

export async function readWorktree(refs: RefStore, { path, gitDir, isMain, missing }: Registration): Promise<Worktree> {
  const files = new Set(listDirectory(gitDir));
  const read = (name: string): string | undefined => readText(join(gitDir, name))?.trim();
  const [headRef, head] = await Promise.all([refs.target('HEAD', gitDir), refs.resolve('HEAD', gitDir)]);
  const ref = headRef ?? read('rebase-merge/head-name') ?? read('rebase-apply/head-name');
  const branch = ref?.startsWith('refs/heads/') ? ref.slice('refs/heads/'.length) : undefined;
  const locked = files.has('locked') ? read('locked') : undefined;
  return {
    path,
    gitDir,
    isMain,
    missing,
    branch,
    head,
    detached: !headRef,
    locked,
    paused: pausedOperation(files, read),
  };
}

function pausedOperation(files: Set<string>, read: (name: string) => string | undefined): PausedOperation | undefined {
  if (files.has('rebase-merge')) return 'rebase';
  if (files.has('rebase-apply')) return read('rebase-apply/applying') === undefined ? 'rebase' : 'am';
  if (files.has('MERGE_HEAD')) return 'merge';
  if (files.has('CHERRY_PICK_HEAD')) return 'cherry-pick';
  if (files.has('REVERT_HEAD')) return 'revert';
  return files.has('BISECT_LOG') ? 'bisect' : undefined;
}

/** What to call a worktree in messages. */
export function nameOf(worktree: Worktree): string {
  return worktree.branch ?? worktree.path;
}
