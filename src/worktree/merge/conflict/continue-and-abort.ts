// A merge that has stopped at a conflict: finding it again, and giving it up.
import type { MergeResult } from '../../../api/worktree.ts';
import type { Context } from '../../../context/context.ts';
import { Failure } from '../../../core/failure.ts';
import { listed, strong } from '../../../core/text.ts';
import { nameOf, type Worktree } from '../../../git/worktrees/worktrees.ts';
import { followBranchChanges } from '../../../state/branch-changes.ts';
import { runOperation } from '../../../state/journal.ts';
import { withBranches } from '../../branch/lock.ts';
import { type Located, locateExisting } from '../../locate.ts';
import { conflictFailure, type PausedRebase, readPaused } from '../../rebase/paused-rebase.ts';
import { abandonRebaseAndSquash, recoverRebase } from '../../rebase/resume-and-abandon.ts';
import { NOTHING_DONE } from '../tidy.ts';

export type ConflictChoice = 'continue' | 'abort' | 'resolve';

/** The branch to merge. With `--continue`, `--abort` or `--resolve`, also its paused merge. */
export async function findMerge(
  context: Context,
  argument: string | undefined,
  conflict: ConflictChoice | undefined,
): Promise<{ located: Located; paused?: PausedRebase }> {
  const { repo } = context;
  await followBranchChanges(repo);
  const isPaused = (worktree: Worktree | undefined): boolean => readPaused(worktree)?.command === 'merge';
  const [here, primary] = await Promise.all([repo.currentWorktree(), repo.primaryWorktree()]);
  const looksAround =
    conflict && conflict !== 'resolve' && !argument && here?.path === primary?.path && !isPaused(here);
  const elsewhere = looksAround ? (await repo.worktrees()).filter(isPaused) : [];
  const found = await locateExisting(context, elsewhere.length === 1 ? elsewhere[0]?.path : argument);
  const note = readPaused(found.worktree);
  if (conflict && note?.conflicts && note.command === 'merge') return { located: found, paused: note };

  const worktree = found.worktree && (await recoverRebase(context, found.worktree));
  const paused = readPaused(worktree);
  if (worktree && paused?.conflicts) throw conflictFailure({ worktree, paused, files: paused.conflicts });
  if (conflict === 'continue' || conflict === 'abort') {
    const hint =
      elsewhere.length > 1 ? `Name one of ${listed(elsewhere.map(nameOf))}` : 'To start one, run git worktree-merge';
    throw new Failure(
      'nothing_in_progress',
      `No merge of ${strong(found.branch ?? 'this worktree')} has stopped at a conflict`,
      { hint },
    );
  }
  return { located: worktree ? { branch: worktree.branch, worktree } : found };
}

export function abortMerge(context: Context, worktree: Worktree, paused: PausedRebase): Promise<MergeResult> {
  const { branch, target } = paused;
  const about = { kind: 'merge' as const, branches: [branch], resume: paused.operation };
  return runOperation(context.repo, about, async (operation) => {
    await withBranches(context, [branch], branch, (locked) =>
      abandonRebaseAndSquash(locked, operation, worktree, paused),
    );
    context.report.done(`Gave up the merge; ${strong(branch)} has all its work, committed`);
    return { status: 'aborted', branch, target, ...NOTHING_DONE, path: context.host.cwd, operation: operation.id };
  });
}
