// Reverses each kind of step. Each function first looks at the present state, so an undo is safe to repeat.

import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { readStatus } from '../../git/index/status.ts';
import { createAliasRef } from '../../git/refs/aliases.ts';
import { renameBranch } from '../../git/refs/rename-branch.ts';
import { isFilled } from '../../git/worktrees/add.ts';
import { switchBranch } from '../../git/worktrees/update-files.ts';
import { prepareRemovalHooks } from '../../project/hooks/remove-hooks.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import { type BranchRecord, replaceRecord } from '../../state/records.ts';
import type { AdditionStep, RecordStep, Step } from '../../state/steps.ts';
import { keysOf, sameField } from '../branch/change-record.ts';
import type { LockedContext } from '../branch/lock.ts';
import { requireFreeName } from '../branch/name-clash.ts';
import { fingerprintOfChanges } from '../create/carry-changes.ts';
import { halfMadeWorktree } from '../create/half-made.ts';
import { requireSettled } from '../guards.ts';
import { moveDirectory, requireMovable } from '../move/move-directory.ts';
import { removeWorktree } from '../remove/trash-worktree.ts';
import { withSubmodules } from '../submodules.ts';
import { QUIET, restored, type StepOutcome } from './outcome.ts';
import { undoBranchMove, undoCommit } from './undo-refs.ts';
import { undoRemoval } from './undo-removal.ts';

type StepOfKind<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>;

/** Throws if the step cannot be undone safely. */
export async function undoStep(context: LockedContext, operation: Operation, step: Step): Promise<StepOutcome> {
  switch (step.kind) {
    case 'commit':
      return undoCommit(context, step);
    case 'branch':
      return undoBranchMove(context, operation, step);
    case 'worktree-added':
      return undoAddition(context, operation, step);
    case 'worktree-removed':
      return undoRemoval(context, operation, step);
    case 'worktree-moved':
      return undoWorktreeMove(context, step);
    case 'switch':
      return undoSwitch(context, step);
    case 'alias-deleted':
      return undoAliasDeletion(context, step);
    case 'branch-renamed':
      return undoRename(context, step);
    case 'record':
      await replaceRecord(context.repo, step.branch, (record) => earlierRecord(step, record));
      return QUIET;
  }
}

async function undoWorktreeMove(context: LockedContext, step: StepOfKind<'worktree-moved'>): Promise<StepOutcome> {
  const worktree = await context.repo.worktreeAt((path) => path === step.to);
  if (!worktree) return QUIET;
  await requireMovable(context, worktree, step.from);
  await moveDirectory(context, worktree, step.from);
  return restored(`Moved the worktree back to ${strong(step.from)}`);
}

async function undoSwitch(context: LockedContext, step: StepOfKind<'switch'>): Promise<StepOutcome> {
  const { repo } = context;
  const worktree = await repo.worktreeAt((path) => path === step.path);
  if (worktree?.branch === step.branch) return QUIET;
  if (worktree?.branch !== step.to) {
    const hint = `Switch it to ${shellQuote(step.branch)}, then undo again`;
    throw new Failure('cannot_undo', `${strong(step.path)} has been switched to another branch since`, { hint });
  }
  requireSettled(worktree);
  await withSubmodules(context, worktree, () => switchBranch(repo.at(worktree), step.branch));
  return restored(`Switched back to ${strong(step.branch)}`);
}

async function undoAliasDeletion({ repo }: LockedContext, step: StepOfKind<'alias-deleted'>): Promise<StepOutcome> {
  if ((await repo.realBranch(step.branch)) !== step.branch) return QUIET;
  await requireFreeName(repo, step.branch);
  await createAliasRef(repo.git, step.branch, step.target);
  return restored(`Restored the alias ${strong(step.branch)}`);
}

async function undoRename({ repo }: LockedContext, step: StepOfKind<'branch-renamed'>): Promise<StepOutcome> {
  if (!(await repo.branchTip(step.branch))) return QUIET;
  await requireFreeName(repo, step.from, step.branch);
  await renameBranch(repo.git, step.branch, step.from);
  return restored(`Renamed ${step.branch} back to ${strong(step.from)}`);
}

/** A field that has changed again since keeps its later value. */
function earlierRecord({ before, after }: RecordStep, record: BranchRecord | undefined): BranchRecord | undefined {
  if (!after) return record ?? (before as BranchRecord);
  if (!before || !record) return undefined;
  const unchanged = keysOf(before, after).filter((key) => sameField(record, after, key));
  return { ...record, ...Object.fromEntries(unchanged.map((key) => [key, before[key]])) };
}

/**
 * Removes a worktree that the operation added. The removal is an operation of its own, so that even ignored files can
 * be brought back.
 */
async function undoAddition(
  context: LockedContext,
  { entry }: Operation,
  { branch, path, head, carried }: AdditionStep,
): Promise<StepOutcome> {
  const { repo } = context;
  const worktree = (await halfMadeWorktree(repo, branch)) ?? (await repo.worktreeOf(branch));
  if (worktree?.path !== path) return QUIET;
  const hasFiles = !worktree.missing && isFilled(worktree);
  const isDirty = hasFiles && (await readStatus(repo.at(worktree))).length > 0;
  const hasLaterCommits = hasFiles && worktree.head !== head;
  if (hasLaterCommits || (isDirty && carried !== (await fingerprintOfChanges(repo, worktree)))) {
    const hint = `To remove it anyway, run git worktree-remove --force ${shellQuote(branch)}`;
    throw new Failure('cannot_undo', `The worktree of ${strong(branch)} stays, as it holds later work`, { hint });
  }
  const hooks = entry.kind === 'create' ? await prepareRemovalHooks(context, [], { branch, path }) : undefined;
  await runOperation(repo, { kind: 'remove', branches: [branch], undoes: entry.id }, (removal) =>
    removeWorktree(context, removal, worktree, { force: isDirty, despiteAgents: false, hooks, quiet: true }),
  );
  return restored(`Removed the worktree of ${strong(branch)}`);
}
