// Whether a run's work is on its target, and by which merge.
import { isAncestor } from '../../git/history/ancestry.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import type { Repository } from '../../git/repository.ts';
import { type JournalEntry, readJournal } from '../../state/journal.ts';
import type { Run, RunEnding } from '../run-record.ts';
import { sizeBetween } from './result.ts';

/** The merge that has landed the run's branch since the run began, whoever typed it. */
export async function findLanding(repo: Repository, run: Run): Promise<RunEnding | undefined> {
  if (!run.hasBegun()) return undefined;
  const branch = run.branch() ?? run.state.branch ?? '';
  for (const entry of readJournal(repo)) {
    const isLater = Date.parse(entry.time) > run.state.created;
    if (!entry.branches.includes(branch) || !isLater || entry.status === 'undone') continue;
    const landing = await landingIn(repo, entry);
    if (landing) return landing;
  }
  return undefined;
}

/**
 * The landing that a journal entry records. A step is recorded before it is taken, so the landing counts only if the
 * target branch contains the commit.
 */
async function landingIn(repo: Repository, entry: JournalEntry): Promise<RunEnding | undefined> {
  const step = entry.steps.filter((step) => step.kind === 'branch').findLast(({ landing }) => landing);
  if (!step?.landing || !step.onto) return undefined;
  const tip = await repo.branchTip(step.branch);
  if (!tip || !(await isAncestor(repo.git, step.landing, tip))) return undefined;
  const size = await sizeBetween(repo, step.onto, step.landing);
  return { status: 'merged', target: step.branch, commit: step.landing, size, operation: entry.id };
}

/** Work that was ready may have reached the target through plain git or a pull request. */
export async function landedElsewhere(repo: Repository, ending: RunEnding | undefined): Promise<RunEnding | undefined> {
  if (ending?.status !== 'ready' || !ending.commit || !ending.target) return undefined;
  const tip = await repo.branchTip(ending.target);
  // If the branch has been deleted, git gc may have pruned the commit.
  const integration = tip && (await integrationOf(repo.git, ending.commit, tip).catch(() => undefined));
  return integration && integration.kind === 'integrated' ? { ...ending, status: 'merged' } : undefined;
}
