// A sync that has stopped at conflicts: `--continue` and `--abort`.
import type { SyncResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Operation } from '../../state/journal.ts';
import { type PausedRebase, type RebaseOutcome, readPaused } from '../rebase/paused-rebase.ts';
import { abandonRebase, resumeRebase } from '../rebase/resume-and-abandon.ts';
import { whileSyncing } from './update-branch.ts';

/** A rebase that an earlier sync left at a conflict. */
interface StoppedRebase {
  worktree: Worktree;
  paused: PausedRebase;
}

/** Throws if there are none. `only` limits the search to one branch. */
export async function findStoppedRebases(repo: Repository, only?: string): Promise<StoppedRebase[]> {
  const stopped = (await repo.worktrees()).flatMap((worktree) => {
    const paused = readPaused(worktree);
    const isWanted = paused?.command === 'sync' && paused.conflicts && (!only || paused.branch === only);
    return isWanted ? { worktree, paused } : [];
  });
  if (stopped.length > 0) return stopped;
  const hint = 'To start one, run git worktree-sync';
  throw new Failure('nothing_in_progress', 'No sync has stopped at a conflict', { hint });
}

/** Returns the outcome for each branch. */
export async function resumeRebases(
  context: Context,
  operation: Operation,
  stopped: readonly StoppedRebase[],
): Promise<Map<string, RebaseOutcome>> {
  const outcomes = new Map<string, RebaseOutcome>();
  for (const { worktree, paused } of stopped) {
    const { branch } = paused;
    const outcome = await whileSyncing(context, branch, (locked) => resumeRebase(locked, operation, worktree, paused));
    outcomes.set(branch, outcome);
  }
  return outcomes;
}

export async function abortRebases(
  context: Context,
  operation: Operation,
  stopped: readonly StoppedRebase[],
): Promise<SyncResult> {
  for (const { worktree, paused } of stopped) {
    await whileSyncing(context, paused.branch, (locked) => abandonRebase(locked, operation, worktree, paused));
    context.report.done(`Gave up the rebase of ${strong(paused.branch)}`);
  }
  return {
    branches: stopped.map(({ paused }) => ({ branch: paused.branch, base: paused.target, status: 'aborted' })),
    operation: operation.id,
  };
}
