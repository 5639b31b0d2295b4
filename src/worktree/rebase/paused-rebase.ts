// A rebase that a merge or a sync began, and that has stopped at a conflict or was killed.
import { rmSync } from 'node:fs';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { rebasePastPhantoms } from '../../git/index/phantom-changes.ts';
import { abortRebase, continueRebase, type Rebase, wasJustRebased } from '../../git/rebase/run-rebase.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import type { BranchStep } from '../../state/steps.ts';
import { checkoutStatePath, readState, writeState } from '../../state/store.ts';
import { amendRecord } from '../branch/change-record.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import type { MergeChoices } from '../merge/choices.ts';
import { withSubmodules } from '../submodules.ts';
import { trashPath } from '../trash/trash.ts';
import { saveResolution, stageResolution } from './conflict-files.ts';

export interface PausedRebase {
  command: 'merge' | 'sync';
  operation: string;
  branch: string;
  target: string;
  onto: Sha;
  /**
   * The files in conflict. Absent while git is at work, so a note with no conflicts and no live process was left by a
   * crash.
   */
  conflicts?: string[];
  /** HEAD at the first conflict. Any commit after it holds someone's resolution. */
  firstStop?: Sha;
  /** What a merge was asked to do. */
  choices?: MergeChoices;
  /** The branch that a sync was asked for. */
  scope?: string;
}

export interface RebaseConflict {
  kind: 'conflict';
  files: string[];
  /** The worktree as it is at the conflict. */
  worktree: Worktree;
  paused: PausedRebase;
}

export type RebaseOutcome = { kind: 'done' } | RebaseConflict;

const notePath = (worktree: Worktree): string => checkoutStatePath(worktree, 'rebase.json');

export function readPaused(worktree: Worktree | undefined): PausedRebase | undefined {
  const paused = worktree && readState<PausedRebase>(notePath(worktree));
  return paused?.branch === worktree?.branch ? paused : undefined;
}

export function writePaused(worktree: Worktree, paused: PausedRebase): void {
  writeState(notePath(worktree), paused);
}

export function clearPaused(worktree: Worktree): void {
  rmSync(notePath(worktree), { force: true });
}

export function conflictFailure(
  { path }: Worktree,
  { command, branch, target }: PausedRebase,
  files: string[],
): Failure {
  const run = `git worktree-${command}${command === 'merge' ? ` ${shellQuote(branch)}` : ''}`;
  const others = command === 'merge' ? '--resolve asks the agent to, and --abort' : '--abort';
  const hint = `Resolve it in ${shellQuote(path)} (${others} gives up), then run ${run} --continue`;
  const where = files.length > 0 ? ` in ${strong(listed(files))}` : '';
  return new Failure('conflict', `${strong(branch)} conflicts with ${target}${where}; ${target} is untouched`, {
    hint,
    files,
  });
}

/** Writes down where git has left a rebase, so that another run can go on from there or undo it. */
export async function recordRebase(
  context: Context,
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

/**
 * Records that a rebase is over. `unknown` is for one that was aborted, or that someone else has finished or aborted.
 */
async function recordEnd(
  { repo, report }: Context,
  operation: Operation,
  worktree: Worktree,
  { branch, target, onto }: PausedRebase,
  end: 'finished' | 'unknown',
): Promise<void> {
  const step = lastMoveOf(operation, branch);
  const after = await repo.branchTip(branch);
  const isUnmoved = step?.before === after;
  const isDone = end === 'finished' || (!isUnmoved && (await wasJustRebased(repo.git, branch, onto)));
  // A branch that has moved may hold later commits. Its step then stays open, and undo does not go past it.
  if (step && step.after === undefined && isUnmoved) operation.forget(step);
  else if (step && step.after === undefined && isDone) operation.complete(step, { after });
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
  const files = await stageResolution(repo, worktree, paused.conflicts ?? []);
  if (files.length > 0) return { kind: 'conflict', files, worktree, paused };
  const result = await withSubmodules(context, worktree, () => rebasePastPhantoms(repo, worktree, continueRebase));
  return recordRebase(context, operation, worktree, paused, result);
}

/** Puts the branch back as it was before the rebase. Edits made since it stopped are kept in the trash. */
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

/** As `abandonRebase`, and takes back the squash that came before it. */
export async function abortPaused(
  context: LockedContext,
  operation: Operation,
  worktree: Worktree,
  paused: PausedRebase,
): Promise<void> {
  const { repo } = context;
  const { branch } = paused;
  await abandonRebase(context, operation, worktree, paused);
  const last = lastMoveOf(operation, branch);
  if (!paused.choices?.squash || !last?.squash || !last.before || last.after !== (await repo.branchTip(branch))) return;
  await updateRefs(
    repo.git,
    [{ ref: `refs/heads/${branch}`, to: last.before, expect: last.after }],
    'worktree-llm: abort',
  );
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

function lastMoveOf({ entry }: Operation, branch: string): BranchStep | undefined {
  return entry.steps.filter((step) => step.kind === 'branch').findLast((step) => step.branch === branch);
}
