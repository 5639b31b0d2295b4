// An undo, from top to bottom.
import type { UndoResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { listed, renderStrong, shortAge, strong } from '../../core/text.ts';
import { nameOf } from '../../git/worktrees/worktrees.ts';
import { refreshPurposeFiles } from '../../purpose/write-files.ts';
import { type JournalEntry, Operation, readJournalEntry } from '../../state/journal.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { trackCurrentDirectory } from '../directory-after.ts';
import { readPaused } from '../rebase/paused-rebase.ts';
import { abandonRebase } from '../rebase/resume-and-abandon.ts';
import { withTrash } from '../trash/expire.ts';
import { branchOfStep, chooseOperation, requireUndoable } from './choose-operation.ts';
import { restored, type StepOutcome } from './outcome.ts';
import { undoStep } from './undo-step.ts';

/** `argument` is an operation's id or a `<branch>`. */
export async function undo(context: Context, argument?: string): Promise<UndoResult> {
  const { repo, report, host } = context;
  const directoryAfter = trackCurrentDirectory(context);

  // 1. Choose the operation.
  const chosen = await chooseOperation(context, argument);
  if (chosen.kind === 'none') {
    report.info(`Nothing to undo${chosen.branch ? ` for ${strong(chosen.branch)}` : ''}`);
    return { restored: [], left: [], path: host.cwd };
  }
  const { entry, only } = chosen;
  const { id, kind } = entry;
  announce(context, entry);

  // 2. Lock its branches, and the trash.
  const outcomes = await withBranches(context, branchesOf(entry), `the undoing of ${id}`, (locked) =>
    withTrash(context, async () => {
      // Another undo may have undone the operation while this undo waited for the locks.
      const operation = new Operation(repo, requireUndoable(id, readJournalEntry(repo, id)));

      // 3. Give up its rebases that are paused at a conflict.
      const givenUp = await giveUpRebases(locked, operation);

      // 4. Undo its steps, last to first.
      const undone = await undoSteps(locked, operation, only);
      await finishUndo(locked, operation);
      return [...givenUp, ...undone];
    }),
  );

  // 5. Report what came back and what stayed.
  const summary = summarize(context, outcomes);
  return { operation: id, kind, ...summary, path: await directoryAfter(await restoredWorktree(context, entry)) };
}

function announce({ report }: Context, { id, kind, branches, time }: JournalEntry): void {
  const age = shortAge(Date.now() - Date.parse(time));
  const subject = branches.length > 0 ? ` of ${strong(listed(branches))}` : '';
  report.info(`Undoing ${kind}${subject} (${id}, ${age === 'now' ? 'just now' : `${age} ago`})`);
}

function branchesOf({ branches, steps }: JournalEntry): string[] {
  return [...branches, ...steps.flatMap((step) => (step.kind === 'record' ? [] : (step.branch ?? [])))];
}

async function giveUpRebases(context: LockedContext, operation: Operation): Promise<StepOutcome[]> {
  const outcomes: StepOutcome[] = [];
  for (const worktree of await context.repo.worktrees()) {
    const paused = worktree.paused && !worktree.missing ? readPaused(worktree) : undefined;
    if (paused?.operation !== operation.entry.id) continue;
    await abandonRebase(context, operation, worktree, paused);
    outcomes.push(reported(context, restored(`Gave up the rebase of ${strong(paused.branch)}`)));
  }
  return outcomes;
}

/** If a step cannot be undone, the earlier steps stay too. `only` limits the undo to the steps for one branch. */
async function undoSteps(
  context: LockedContext,
  operation: Operation,
  only: string | undefined,
): Promise<StepOutcome[]> {
  const { entry } = operation;
  const outcomes: StepOutcome[] = [];
  // The branches that have a step which could not be undone. If the operation must be undone as a whole, every step
  // counts as the branch `undefined`, so one blocked step blocks all the earlier ones.
  const blocked = new Set<string | undefined>();
  for (const step of entry.steps.toReversed()) {
    const branch = canUndoBranchesApart(entry) ? branchOfStep(step) : undefined;
    if (step.undone || blocked.has(branch) || (only && branch !== only)) continue;
    context.host.signal.throwIfAborted();
    const outcome = await undoStep(context, operation, step).catch(
      (error): StepOutcome => ({ kind: 'blocked', failure: tolerate(error) }),
    );
    if (outcome.kind === 'blocked') blocked.add(branch);
    else operation.complete(step, { undone: true });
    outcomes.push(reported(context, outcome));
  }
  return outcomes;
}

async function finishUndo(context: LockedContext, operation: Operation): Promise<void> {
  const { entry } = operation;
  await operation.protectFromGc();
  for (const worktree of entry.kind === 'move' ? await context.repo.worktrees() : []) {
    if (entry.branches.includes(nameOf(worktree))) await refreshPurposeFiles(context, worktree);
  }
  operation.saveAfterUndo();
}

/** Whether the operation's changes to one branch can be undone while its changes to another stay. */
function canUndoBranchesApart({ kind, steps }: JournalEntry): boolean {
  return ['remove', 'clean', 'sync', 'move'].includes(kind) && !steps.some((step) => step.kind === 'branch-renamed');
}

function reported({ report }: Context, outcome: StepOutcome): StepOutcome {
  if (outcome.kind === 'restored') report.done(outcome.sentence);
  return outcome;
}

/** Warns of the steps that could not be undone. Throws instead if nothing was restored. */
function summarize({ report }: Context, outcomes: readonly StepOutcome[]): Pick<UndoResult, 'restored' | 'left'> {
  const sentences = outcomes.flatMap((outcome) => (outcome.kind === 'restored' ? renderStrong(outcome.sentence) : []));
  const failures = outcomes.flatMap((outcome) => (outcome.kind === 'blocked' ? outcome.failure : []));
  const fatal = sentences.length === 0 ? failures[0] : undefined;
  for (const failure of failures) if (failure !== fatal) report.warn(failure.message, failure.hint);
  if (fatal) {
    const hint = `To undo another operation, give its id. ${fatal.hint}`;
    throw new Failure('cannot_undo', fatal.message, { hint, files: fatal.files });
  }
  if (sentences.length === 0) report.info('It had changed nothing that is still to be seen');
  const left = failures.map((failure) => failure.toJSON()).map(({ message, hint }) => ({ message, hint }));
  return { restored: sentences, left };
}

/** The path of the first worktree that the operation removed or moved, if that worktree is back. */
async function restoredWorktree({ repo }: Context, { steps }: JournalEntry): Promise<string | undefined> {
  const [path] = steps.flatMap((step) => {
    if (step.kind === 'worktree-moved') return step.from;
    return step.kind === 'worktree-removed' ? step.path : [];
  });
  const worktree = await repo.worktreeAt((each) => each === path);
  return worktree && !worktree.missing ? worktree.path : undefined;
}
