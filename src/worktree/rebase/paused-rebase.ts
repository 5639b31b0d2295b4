// What is stored about a rebase that a merge or a sync began, so that a later command can go on after a conflict or
// clean up after a crash.
import { rmSync } from 'node:fs';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { checkoutStatePath, readState, writeState } from '../../state/store.ts';
import type { MergeChoices } from '../merge/choices.ts';

export interface PausedRebase {
  command: 'merge' | 'sync';
  /** The id of the journal entry. */
  operation: string;
  branch: string;
  target: string;
  onto: Sha;
  /**
   * The files in conflict. Absent while git is at work, so a command that has the branch's lock and finds no conflicts
   * here knows that the rebase was killed.
   */
  conflicts?: string[];
  /** HEAD at the first conflict. Any later commit holds someone's resolution. */
  firstStop?: Sha;
  /** What a merge was asked to do. */
  choices?: MergeChoices;
  /** The branch that a sync was asked for. */
  scope?: string;
}

export interface RebaseConflict {
  kind: 'conflict';
  files: string[];
  /** After `--continue`, those of the files that still hold conflict markers. */
  marked?: string[];
  /** The worktree as it is at the conflict. */
  worktree: Worktree;
  paused: PausedRebase;
}

export type RebaseOutcome = { kind: 'done' } | RebaseConflict;

const pausedPath = (worktree: Worktree): string => checkoutStatePath(worktree, 'rebase.json');

export function readPaused(worktree: Worktree | undefined): PausedRebase | undefined {
  const paused = worktree && readState<PausedRebase>(pausedPath(worktree));
  return paused?.branch === worktree?.branch ? paused : undefined;
}

export function writePaused(worktree: Worktree, paused: PausedRebase): void {
  writeState(pausedPath(worktree), paused);
}

export function clearPaused(worktree: Worktree): void {
  rmSync(pausedPath(worktree), { force: true });
}
