import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listed, strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { followBranchChanges } from '../../state/branch-changes.ts';
import { type Located, locateExisting } from '../locate.ts';
import { ConflictFailure } from '../rebase/conflict-failure.ts';
import { type PausedRebase, readPaused } from '../rebase/paused-rebase.ts';
import { recoverRebase } from '../rebase/resume-and-abandon.ts';

export type ConflictChoice = 'continue' | 'abort' | 'resolve';

/**
 * The branch to merge and, with `--continue`, `--abort` or `--resolve`, its paused merge. Without those flags, a paused
 * merge throws its conflict again.
 */
export async function findMerge(
  context: Context,
  argument: string | undefined,
  conflict: ConflictChoice | undefined,
): Promise<{ located: Located; paused?: PausedRebase }> {
  const { repo } = context;
  await followBranchChanges(repo);
  const isEnding = conflict === 'continue' || conflict === 'abort';
  const elsewhere = isEnding && !argument ? await pausedElsewhere(repo) : [];
  const found = await locateExisting(context, elsewhere.length === 1 ? elsewhere[0]?.path : argument);
  const stored = readPaused(found.worktree);
  if (conflict && stored?.conflicts && stored.command === 'merge') return { located: found, paused: stored };

  const worktree = found.worktree && (await recoverRebase(context, found.worktree));
  const paused = readPaused(worktree);
  if (worktree && paused?.conflicts) throw new ConflictFailure({ worktree, paused, files: paused.conflicts });
  if (isEnding) {
    const hint =
      elsewhere.length > 1 ? `Name one of ${listed(elsewhere.map(nameOf))}` : 'To start one, run git worktree-merge';
    const message = `No merge of ${strong(found.branch ?? 'this worktree')} has stopped at a conflict`;
    throw new Failure('nothing_in_progress', message, { hint });
  }
  return { located: worktree ? { branch: worktree.branch, worktree } : found };
}

/** In the main worktree, `--continue` and `--abort` also mean a merge that is paused in another worktree. */
async function pausedElsewhere(repo: Repository): Promise<Worktree[]> {
  const hasPausedMerge = (worktree: Worktree | undefined): boolean => readPaused(worktree)?.command === 'merge';
  const [here, primary] = await Promise.all([repo.currentWorktree(), repo.primaryWorktree()]);
  if (here?.path !== primary?.path || hasPausedMerge(here)) return [];
  return (await repo.worktrees()).filter(hasPausedMerge);
}
