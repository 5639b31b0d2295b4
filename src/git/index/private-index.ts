import { constants, copyFileSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errno } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import type { TreeEntry } from '../diff/patch-stream.ts';
import { type Git, LOCK_RETRY_DELAYS_MS, lockIsHeld, type Sha } from '../run.ts';

/** A copy of an index, in which work can be staged without a trace in the real one. */
export class PrivateIndex {
  /** Runs git against this index. */
  readonly git: Git;

  constructor(
    git: Git,
    source: string,
    readonly path: string,
  ) {
    this.git = git.with({ GIT_INDEX_FILE: path });
    copyIndex(source, path);
  }

  copy(path: string): PrivateIndex {
    return new PrivateIndex(this.git, this.path, path);
  }

  writeTree(): Promise<Sha> {
    return this.git.text(['write-tree']);
  }

  /** Stages changed files, and new files unless `trackedOnly`, also outside a sparse checkout's cone. */
  async add(except: readonly string[], trackedOnly = false): Promise<void> {
    const pathspecs = ['.', ...except.map((path) => `:(exclude,literal)${path.replace(/\/$/, '')}`)];
    const args = [
      'add',
      trackedOnly ? '--update' : '--all',
      '--sparse',
      '--pathspec-from-file=-',
      '--pathspec-file-nul',
    ];
    await this.git.run(args, { input: pathspecs.join('\0') });
  }

  /** Makes this index match a tree, keeping the cached stats of the files that already match. */
  async reset(tree: Sha): Promise<void> {
    await this.git.run(['read-tree', '--reset', '-i', tree]);
  }

  /** An entry with mode `000000` removes its path. */
  async set(entries: readonly (TreeEntry & { path: string })[]): Promise<void> {
    const input = entries.map(({ mode, sha, path }) => `${mode} ${sha}\t${path}\0`).join('');
    await this.git.run(['update-index', '-z', '--index-info'], { input });
  }

  /** Replaces a real index with this copy, in one step and under git's own lock. */
  async install(destination: string): Promise<void> {
    const lock = `${destination}.lock`;
    // Before the first `git add` there is no index.
    if (!statOf(this.path)) return rmSync(destination, { force: true });
    for (const wait of LOCK_RETRY_DELAYS_MS) {
      try {
        copyIndex(this.path, lock);
        return renameSync(lock, destination);
      } catch (error) {
        if (errno(error) !== 'EEXIST') throw error;
        await sleep(wait);
      }
    }
    throw lockIsHeld(lock);
  }
}

/** A worktree's real index. */
export function indexPathOf({ gitDir }: { gitDir: string }): string {
  return join(gitDir, 'index');
}

/** Changes whenever git writes the index. */
export function indexStamp(path: string): string {
  const stats = statOf(path);
  return `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
}

function copyIndex(source: string, destination: string): void {
  const stats = statOf(source);
  if (!stats) return;
  copyFileSync(source, destination, constants.COPYFILE_EXCL);
  // Git trusts a file's recorded size and time only if the index is newer, so a copy must not seem newer than it is.
  utimesSync(destination, stats.atime, Math.floor(stats.mtimeMs / 1000));
}
