import { statOf } from '../../core/files.ts';
import type { Worktree } from './worktrees.ts';

/** When a linked worktree was made and when its HEAD last moved, in Unix milliseconds. */
export function worktreeTimes({ gitDir }: Worktree): { made: number; headMoved: number } | undefined {
  // Git writes `commondir` once, as it adds the worktree. The main worktree has none.
  const made = statOf(`${gitDir}/commondir`)?.mtimeMs;
  return made === undefined ? undefined : { made, headMoved: statOf(`${gitDir}/HEAD`)?.mtimeMs ?? made };
}
