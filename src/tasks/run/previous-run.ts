// What has become of a run since it last stopped. Meanwhile its branch may have been merged or removed, or its merge
// undone.

import type { Repository } from '../../git/repository.ts';
import { readJournalEntry } from '../../state/journal.ts';
import type { Run, RunEnding } from '../run-record.ts';
import { findLanding, landedElsewhere } from './find-landing.ts';

export type PreviousRun =
  | { kind: 'succeeded'; run: Run; ending: RunEnding }
  | { kind: 'unfinished'; run: Run }
  /** There was no run, another command is working on the run, or the run's branch has been thrown away. */
  | { kind: 'none' };

/** With `merge`, a task has succeeded only once its work has landed. */
export async function reviewPreviousRun(repo: Repository, run: Run | undefined, merge: boolean): Promise<PreviousRun> {
  if (!run || run.isRunning()) return { kind: 'none' };
  const { ending } = run.state;
  const wasUndone = ending?.operation && readJournalEntry(repo, ending.operation)?.status === 'undone';
  if (ending?.status === 'merged' && !wasUndone) return { kind: 'succeeded', run, ending };

  const branch = run.branch();
  const [tip, worktree] = branch ? await Promise.all([repo.branchTip(branch), repo.worktreeOf(branch)]) : [];
  const landing = (await findLanding(repo, run)) ?? (worktree ? undefined : await landedElsewhere(repo, ending));
  // A run that was interrupted after its landing is unfinished while it has a worktree to remove.
  if (landing && (ending || !worktree)) return { kind: 'succeeded', run, ending: landing };
  if (!tip) return { kind: 'none' };
  const isReady = ending?.status === 'ready' && ending.commit === tip && !merge;
  return isReady ? { kind: 'succeeded', run, ending } : { kind: 'unfinished', run };
}
