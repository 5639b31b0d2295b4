// Git-crypt looks for its keys in each worktree's own git directory, and its filter fails a checkout without them.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory } from '../../core/files.ts';
import type { Repository } from '../repository.ts';
import { linkedGitDirs } from './worktrees.ts';

const keysIn = (gitDir: string): string => join(gitDir, 'git-crypt', 'keys');

/** The directory that holds the keys, if the repository is unlocked. */
export function findGitCryptKeys({ config, commonDir }: Repository): string | undefined {
  if (!config.entries.some(({ key }) => key.startsWith('filter.git-crypt'))) return undefined;
  const places = [commonDir, ...linkedGitDirs(commonDir)].map(keysIn);
  return places.find((keys) => bestEffort(() => listDirectory(keys).length > 0));
}

/** The keys are copied and not linked: with a link, `git-crypt lock` in one worktree would delete the keys of all. */
export function copyGitCryptKeys(keys: string, gitDir: string): void {
  cpSync(keys, keysIn(gitDir), { recursive: true, dereference: true });
}
