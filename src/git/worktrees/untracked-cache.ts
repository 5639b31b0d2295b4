// Git's untracked cache speeds up `git status`. Once an index has that cache, git keeps it without any setting.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unlessMissing } from '../../core/files.ts';
import type { GitConfig } from '../config/read-config.ts';
import type { Git } from '../run.ts';

/** Settings for a checkout that gives the new index a cache, unless the user has decided the matter. */
export function untrackedCacheSettings(config: GitConfig): string[] {
  const isDecided = ['core.untrackedCache', 'feature.manyFiles'].some((key) => config.get(key) !== undefined);
  // Relative links suggest that the worktree is reached by several paths, and the cache is valid for only one path.
  return isDecided || config.isTrue('worktree.useRelativePaths') ? [] : ['core.untrackedCache=true'];
}

/** An untracked cache records its worktree's path, and `git status` warns if the worktree has moved since. */
export async function renewUntrackedCache(git: Git, gitDir: string, oldPath: string): Promise<void> {
  const index = unlessMissing(() => readFileSync(join(gitDir, 'index')));
  if (index?.includes(`Location ${oldPath}, system `)) await git.run(['update-index', '--untracked-cache']);
}
