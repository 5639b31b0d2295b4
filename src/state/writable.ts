import { mkdirSync, unlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errno, Failure } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { randomId } from '../core/ids.ts';
import { strong } from '../core/text.ts';
import { statePath } from './store.ts';

/**
 * Refuses a git directory that cannot be written. Only a trial write shows that, as a sandbox leaves the permissions
 * unchanged.
 */
export function requireWritable(repo: { commonDir: string }): void {
  const probe = statePath(repo, `.${randomId()}.tmp`);
  try {
    makeDirectory(dirname(probe));
    writeFileSync(probe, '');
    unlinkSync(probe);
  } catch (error) {
    throw explainWriteError(repo.commonDir, error);
  }
}

/** Node's own recursive `mkdir` reports a read-only file system as a missing path. */
export function makeDirectory(path: string): void {
  if (statOf(path)) return;
  makeDirectory(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    if (errno(error) !== 'EEXIST') throw error;
  }
}

export function explainWriteError(directory: string, error: unknown): unknown {
  if (!['EROFS', 'EACCES', 'EPERM'].includes(errno(error) ?? '')) return error;
  const gitDir = directory.replace(/\/worktree-llm\/locks\/.*/, '');
  return new Failure('file_system', `${strong(gitDir)} is read-only, and this command must write there`, {
    hint: "If this is an agent's sandbox, let it write to the git directory, or run the same command outside it",
    cause: error,
  });
}
