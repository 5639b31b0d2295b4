// A `git status` that gets quicker with use. Its answer may be shown, but no change may depend on it.
//
// Git saves what a status has learned (the untracked cache, and which files need no second look) by rewriting the
// index, under a lock that could fail an agent's `git add`. So the status runs on a private copy of the index.
import { linkSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory, readText, statOf } from '../../core/files.ts';
import type { Repository } from '../repository.ts';
import type { Worktree } from '../worktrees/worktrees.ts';
import { readStatus, type StatusEntry } from './status.ts';

const FOR_THE_COPY = [
  'core.untrackedCache=true',
  'status.showUntrackedFiles=normal',
  // Writing the copy must neither make shared index files nor run the post-index-change hook.
  'core.splitIndex=false',
  'core.hooksPath=/dev/null',
];

/**
 * As `readStatus`. The copy is kept in `directory`, inside the worktree's git directory, until the real index changes.
 */
export async function readCachedStatus(
  repo: Repository,
  worktree: Worktree,
  directory: string,
): Promise<StatusEntry[]> {
  const git = repo.at(worktree);
  const index = join(worktree.gitDir, 'index');
  const version = mayUseCopy(repo, worktree) && bestEffort(() => keepCopy(index, directory));
  if (!version) return readStatus(git);
  const onCopy = git.with({ GIT_INDEX_FILE: join(directory, version), GIT_OPTIONAL_LOCKS: '1' });
  const entries = await readStatus(onCopy, { config: FOR_THE_COPY }).catch(() => undefined);
  // Once the real index has changed, another command may have deleted the copy while git was reading it.
  return entries && bestEffort(() => versionOf(index)) === version ? entries : readStatus(git);
}

function mayUseCopy({ config }: Repository, { path, gitDir }: Worktree): boolean {
  const isTurnedOff = config.get('core.untrackedCache') !== undefined && !config.isTrue('core.untrackedCache');
  const hasOwnChoice = /untrackedCache/i.test(readText(join(gitDir, 'config.worktree')) ?? '');
  // In a repository with submodules, git would hand the settings on to each submodule, and rewrite that submodule's
  // real index.
  return !isTurnedOff && !hasOwnChoice && !statOf(join(path, '.gitmodules'));
}

/** Returns the name of the copy of the present index, and deletes the copies of earlier indexes. */
function keepCopy(index: string, directory: string): string {
  const earlier = listDirectory(directory);
  const version = versionOf(index);
  if (earlier.includes(version)) return version;
  for (const name of earlier) rmSync(join(directory, name), { force: true });
  makeDirectory(directory, dirname(index));
  // Git replaces an index and never edits one, so a hard link serves as a copy. The link also keeps the index's time,
  // by which git judges files.
  linkSync(index, join(directory, version));
  return version;
}

/** Never makes `gitDir` itself, which another command may have just removed. */
function makeDirectory(directory: string, gitDir: string): void {
  if (directory === gitDir || statOf(directory)) return;
  makeDirectory(dirname(directory), gitDir);
  mkdirSync(directory);
}

function versionOf(index: string): string {
  const { ino, size, mtimeNs } = statSync(index, { bigint: true });
  return `${ino}-${size}-${mtimeNs}`;
}
