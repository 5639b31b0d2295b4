import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import { rebasePastPhantoms } from '../../git/index/phantom-changes.ts';
import { abortRebase, continueRebase, type Rebase, wasJustRebased } from '../../git/rebase/run-rebase.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import type { BranchStep } from '../../state/steps.ts';
import { amendRecord } from '../branch/change-record.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { withSubmodules } from '../submodules.ts';
import { trashPath } from '../trash/trash.ts';
import { clearPaused, type PausedRebase, type RebaseOutcome, readPaused, writePaused } from './paused-rebase.ts';
import { saveResolution, stageResolution } from './stage-resolution.ts';

/** Stores where git has left a rebase, so that a later command can go on from there or undo the rebase. */
export async function recordRebase(
  context: LockedContext,
  operation: Operation,
  stale: Worktree,
  earlier: PausedRebase,
  result: Rebase,
): Promise<RebaseOutcome> {
  if (result.kind === 'done') {
    await recordEnd(context, operation, stale, earlier, 'finished');
    return result;
  }
  const worktree = await context.repo.reread(stale);
  const paused = { ...earlier, conflicts: result.files, firstStop: earlier.firstStop ?? worktree.head };
  writePaused(worktree, paused);
  return { ...result, worktree, paused };
}

/** Records that a rebase is over. The end is `unknown` if the rebase was aborted, or ended by someone else. */
async function recordEnd(
  { repo, report }: LockedContext,
  operation: Operation,
  worktree: Worktree,
  { branch, target, onto }: PausedRebase,
  end: 'finished' | 'unknown',
): Promise<void> {
  const step = lastStepOf(operation, branch);
  const after = await repo.branchTip(branch);
  const isUnmoved = step?.before === after;
  const isDone = end === 'finished' || (!isUnmoved && (await wasJustRebased(repo.git, branch, onto)));
  // A branch that has moved in some other way may hold later commits. Its step then gets no `after`, so that undo
  // refuses to move the branch back.
  if (step && step.after === undefined) {
    if (isUnmoved) operation.forget(step);
    else if (isDone) operation.complete(step, { after });
  }
  clearPaused(worktree);
  if (!isDone) return;
  await amendRecord(repo, operation, branch, { forkPoint: onto });
  report.done(`Rebased ${strong(branch)} onto ${target}`);
}

/** Stages what was resolved, and goes on. */
export async function resumeRebase(
  context: LockedContext,
  operation: Operation,
  stale: Worktree,
  paused: PausedRebase,
): Promise<RebaseOutcome> {
  const { repo } = context;
  const worktree = await repo.reread(stale);
  if (worktree.paused !== 'rebase') {
    await recordEnd(context, operation, worktree, paused, 'unknown');
    return { kind: 'done' };
  }
  const resolution = await stageResolution(context, worktree, paused.conflicts ?? []);
  if (resolution.kind === 'unresolved') return { ...resolution, kind: 'conflict', worktree, paused };
  const result = await withSubmodules(context, worktree, () => rebasePastPhantoms(repo, worktree, continueRebase));
  return recordRebase(context, operation, worktree, paused, result);
}

/** Puts the branch back as it was before the rebase. Edits made since the rebase stopped are kept in the trash. */
export async function abandonRebase(
  context: LockedContext,
  operation: Operation,
  stale: Worktree,
  paused: PausedRebase,
): Promise<void> {
  const { repo } = context;
  const worktree = await repo.reread(stale);
  if (worktree.paused === 'rebase') {
    await saveResolution(context, worktree, paused, trashPath(repo, operation.entry.id));
    await withSubmodules(context, worktree, () => abortRebase(repo.at(worktree)));
  }
  await recordEnd(context, operation, worktree, paused, 'unknown');
}

/** As `abandonRebase`, and also takes back the squash that a merge made before the rebase. */
export async function abandonRebaseAndSquash(
  context: LockedContext,
  operation: Operation,
  worktree: Worktree,
  paused: PausedRebase,
): Promise<void> {
  const { repo } = context;
  const { branch } = paused;
  await abandonRebase(context, operation, worktree, paused);
  const last = lastStepOf(operation, branch);
  if (!paused.choices?.squash || !last?.squash || !last.before || last.after !== (await repo.branchTip(branch))) return;
  const update = { ref: `refs/heads/${branch}`, to: last.before, expect: last.after };
  await updateRefs(repo.git, [update], 'worktree-llm: abort');
  operation.forget(last);
}

/**
 * Clears away a merge's or a sync's rebase that was killed, or that someone has since ended by hand. A rebase that
 * waits at a conflict stays.
 */
export async function recoverRebase(context: Context, stale: Worktree): Promise<Worktree> {
  const { repo, report } = context;
  const branch = readPaused(stale)?.branch;
  if (!branch || stale.missing) return stale;
  return withBranches(context, [branch], `the recovery of ${branch}`, async (locked) => {
    const worktree = await repo.reread(stale);
    const paused = readPaused(worktree);
    if (!paused || (paused.conflicts && worktree.paused)) return worktree;
    if (worktree.paused) report.info(`Taking back an interrupted rebase of ${strong(branch)}`);
    await runOperation(repo, { kind: paused.command, branches: [branch], resume: paused.operation }, (operation) =>
      abandonRebase(locked, operation, worktree, paused),
    );
    return repo.reread(worktree);
  });
}

function lastStepOf({ entry }: Operation, branch: string): BranchStep | undefined {
  return entry.steps.filter((step) => step.kind === 'branch').findLast((step) => step.branch === branch);
}
