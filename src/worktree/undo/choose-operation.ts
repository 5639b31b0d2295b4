// Which operation `git worktree-undo` means.
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { isInside } from '../../core/files.ts';
import { strong } from '../../core/text.ts';
import { nameOf } from '../../git/worktrees/worktrees.ts';
import { concerns, isRunning, type JournalEntry, readJournal } from '../../state/journal.ts';
import type { Step } from '../../state/steps.ts';
import { locate } from '../locate.ts';

type Chosen =
  /** `only` names the one branch to bring back, out of several that the operation removed. */
  { kind: 'operation'; entry: JournalEntry; only?: string } | { kind: 'none'; branch?: string };

const SEE_LOG = 'To see the operations and their ids, run git worktree-log';

/** `argument` is an operation's id or a `<branch>`. */
export async function chooseOperation(context: Context, argument: string | undefined): Promise<Chosen> {
  const journal = readJournal(context.repo);
  const named = journal.find(({ id }) => id === argument);
  if (named) return { kind: 'operation', entry: requireUndoable(named.id, named) };

  const undoable = journal.filter(isUndoableByDefault);
  if (argument !== undefined) return lastFor(await branchMeant(context, journal, argument), undoable);

  const [here, primary] = await Promise.all([context.repo.currentWorktree(), context.repo.primaryWorktree()]);
  if (!here || here.path === primary?.path) {
    return undoable[0] ? { kind: 'operation', entry: undoable[0] } : { kind: 'none' };
  }
  // In a linked worktree, only the operations that were about its branch, or were typed there, can be chosen.
  const branch = nameOf(here);
  const last = undoable.find((entry) => hasStepsLeftFor(entry, branch) || wasTypedIn(entry, here.path));
  return last && !concerns(last, branch) ? { kind: 'operation', entry: last } : lastFor(branch, undoable);
}

function lastFor(branch: string, undoable: readonly JournalEntry[]): Chosen {
  const entry = undoable.find((each) => hasStepsLeftFor(each, branch));
  if (!entry) return { kind: 'none', branch };
  return { kind: 'operation', entry, only: isRemoval(entry) ? branch : undefined };
}

/** A create does not count, as it takes the user to the new worktree, and is undone from there. */
function wasTypedIn({ kind, cwd }: JournalEntry, path: string): boolean {
  return kind !== 'create' && cwd !== undefined && isInside(cwd, path);
}

/** Whether `git worktree-undo` may choose this operation when it is given no id. */
export function isUndoableByDefault(entry: JournalEntry): boolean {
  return entry.status !== 'undone' && !entry.undoes && !isRunning(entry);
}

export function requireUndoable(id: string, entry: JournalEntry | undefined): JournalEntry {
  if (entry && entry.status !== 'undone' && !isRunning(entry)) return entry;
  if (!entry) throw unknownOperation(id);
  const state = entry.status === 'undone' ? 'has been undone already' : 'is still running';
  throw new Failure('cannot_undo', `The operation ${strong(id)} ${state}`, { hint: SEE_LOG });
}

/** The branch that a step was taken for, or the path of a worktree that has no branch. */
export function branchOfStep(step: Step): string | undefined {
  if (step.kind === 'record') return step.cause ?? step.branch;
  return step.branch ?? ('path' in step ? step.path : undefined);
}

async function branchMeant(context: Context, journal: readonly JournalEntry[], argument: string): Promise<string> {
  const isInJournal = (name: string): boolean => journal.some((entry) => concerns(entry, name));
  if (isInJournal(argument)) return argument;
  const { branch, worktree } = await locate(context, argument);
  if (worktree) return nameOf(worktree);
  if (isInJournal(branch) || (await context.repo.branchTip(branch))) return branch;
  throw unknownOperation(branch);
}

function hasStepsLeftFor(entry: JournalEntry, branch: string): boolean {
  const steps = isRemoval(entry) ? entry.steps.filter((step) => branchOfStep(step) === branch) : entry.steps;
  return concerns(entry, branch) && steps.some((step) => !step.undone);
}

function isRemoval({ kind }: JournalEntry): boolean {
  return kind === 'remove' || kind === 'clean';
}

function unknownOperation(name: string): Failure {
  return new Failure('unknown_operation', `There is no operation or branch ${strong(name)} to undo`, { hint: SEE_LOG });
}
