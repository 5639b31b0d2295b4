// When git last wrote a file of its own, in Unix milliseconds, for noticing a change without starting git.
import { join } from 'node:path';
import { statOf } from '../core/files.ts';
import type { Checkout } from './worktrees/worktrees.ts';

export function indexWrittenAt({ gitDir }: Checkout): number | undefined {
  return statOf(join(gitDir, 'index'))?.mtimeMs;
}

export function configWrittenAt({ commonDir }: { commonDir: string }): number | undefined {
  return statOf(join(commonDir, 'config'))?.mtimeMs;
}
