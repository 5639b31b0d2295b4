import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** Gives `work` an empty directory that only this user can read, and deletes the directory afterwards. */
export async function withScratchDirectory<T>(work: (directory: string) => T | Promise<T>): Promise<T> {
  const directory = mkdtempSync(resolve(join(tmpdir(), 'git-worktree-llm-')));
  const remove = (): void => rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  // A second Ctrl-C exits without running `finally` blocks, so the directory is also deleted on exit.
  process.once('exit', remove);
  try {
    return await work(directory);
  } finally {
    process.off('exit', remove);
    remove();
  }
}
