// The files in which git keeps the message of the next commit.
import { join } from 'node:path';
import { readText } from '../../core/files.ts';
import type { Checkout } from '../worktrees/worktrees.ts';

/** The message that a merge, cherry-pick, revert or rebase has left for the commit that it stopped at. */
export function readPreparedMessage({ gitDir }: Checkout): string | undefined {
  return readText(join(gitDir, 'MERGE_MSG'));
}

/** The ids of the commits that `git merge --squash` has staged, newest first. */
export function readSquashedIds({ gitDir }: Checkout): string[] {
  return readText(join(gitDir, 'SQUASH_MSG'))?.match(/(?<=^commit )[\da-f]{7,}/gm) ?? [];
}

/** The file that `git commit --edit` opens. */
export function editorFileOf({ gitDir }: Checkout): string {
  return join(gitDir, 'COMMIT_EDITMSG');
}
