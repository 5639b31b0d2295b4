// What has become of a run since it last stopped. People merge, undo and remove its branch meanwhile.

import { isAncestor } from '../../git/history/ancestry.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import type { Repository } from '../../git/repository.ts';
import { type JournalEntry, readEntry, readJournal } from '../../state/journal.ts';
import type { Run, RunEnding } from '../run-record.ts';
import { sizeBetween } from './result.ts';

export type PreviousRun =
  | { kind: 'succeeded'; run: Run; ending: RunEnding }
  | { kind: 'unfinished'; run: Run }
  /** There was no run, another command is working on the run, or the run's branch has been thrown away. */
  | { kind: 'none' };

/** `merge` says whether the task is finished only once it has landed. */
export async function reviewPreviousRun(repo: Repository, run: Run | undefined, merge: boolean): Promise<PreviousRun> {
  if (!run || run.isRunning()) return { kind: 'none' };
  const { ending } = run.state;
  const wasUndone = ending?.operation && readEntry(repo, ending.operation)?.status === 'undone';
  if (ending?.status === 'merged' && !wasUndone) return { kind: 'succeeded', run, ending };

  const branch = run.branch();
  const [tip, worktree] = branch ? await Promise.all([repo.branchTip(branch), repo.worktreeOf(branch)]) : [];
  const landing = (await findLanding(repo, run)) ?? (worktree ? undefined : await landedElsewhere(repo, ending));
  if (landing && (ending || !worktree)) return { kind: 'succeeded', run, ending: landing };
  if (!tip) return { kind: 'none' };
  const isReady = ending?.status === 'ready' && ending.commit === tip && !merge;
  return isReady ? { kind: 'succeeded', run, ending } : { kind: 'unfinished', run };
}

/** The merge that has landed the run's branch since the run began, whoever typed it. */
export async function findLanding(repo: Repository, run: Run): Promise<RunEnding | undefined> {
  if (!run.state.filesBefore) return undefined;
  const branch = run.branch() ?? run.state.branch ?? '';
  for (const entry of readJournal(repo)) {
    const isCandidate = entry.branches.includes(branch) && Date.parse(entry.time) > run.state.created;
    const landing = isCandidate && entry.status !== 'undone' && (await landingIn(repo, entry));
    if (landing) return landing;
  }
  return undefined;
}

/** A step is recorded before it is taken, so only the target can confirm it. */
export async function landingIn(repo: Repository, entry: JournalEntry | undefined): Promise<RunEnding | undefined> {
  const step = entry?.steps.filter((step) => step.kind === 'branch').findLast(({ landing }) => landing);
  if (!step?.landing || !step.onto) return undefined;
  const tip = await repo.branchTip(step.branch);
  if (!tip || !(await isAncestor(repo.git, step.landing, tip))) return undefined;
  const size = await sizeBetween(repo, step.onto, step.landing);
  return { status: 'merged', target: step.branch, commit: step.landing, size, operation: entry?.id };
}

/** Work that was ready may have reached the target through plain git or a pull request. */
async function landedElsewhere(repo: Repository, ending: RunEnding | undefined): Promise<RunEnding | undefined> {
  if (ending?.status !== 'ready' || !ending.commit || !ending.target) return undefined;
  const tip = await repo.branchTip(ending.target);
  // Once its branch has gone, git gc may have taken the commit.
  const integration = tip && (await integrationOf(repo.git, ending.commit, tip).catch(() => undefined));
  return integration && integration.kind === 'integrated' ? { ...ending, status: 'merged' } : undefined;
}
