import type { UndoResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { listed, renderStrong, shortAge, strong } from '../../core/text.ts';
import { nameOf } from '../../git/worktrees/worktrees.ts';
import { refreshNotes } from '../../purpose/files.ts';
import { concerns, isRunning, type JournalEntry, Operation, readEntry, readJournal } from '../../state/journal.ts';
import type { Step } from '../../state/steps.ts';
import { withBranches } from '../branch/lock.ts';
import { standing } from '../directory-after.ts';
import { locate } from '../locate.ts';
import { abandonRebase, readPaused } from '../rebase/paused-rebase.ts';
import { withTrash } from '../trash/expire.ts';
import { reverseStep } from './undo-step.ts';

type Outcome = Pick<UndoResult, 'restored'> & { obstacles: Failure[] };

/** `argument` is an operation's id or a `<branch>`. */
export async function undo(context: Context, argument?: string): Promise<UndoResult> {
  const { repo, report, host } = context;
  const whereNow = await standing(context);
  const { chosen, branch } = await choose(context, argument);
  if (!chosen) {
    report.info(`Nothing to undo${branch ? ` for ${strong(branch)}` : ''}`);
    return { restored: [], left: [], path: host.cwd };
  }
  const { id, kind, branches, time } = chosen;
  const age = shortAge(Date.now() - Date.parse(time));
  const subject = branches.length > 0 ? ` of ${strong(listed(branches))}` : '';
  report.info(`Undoing ${kind}${subject} (${id}, ${age === 'now' ? 'just now' : `${age} ago`})`);

  const locked = chosen.steps.flatMap((step) => (step.kind === 'record' ? [] : (step.branch ?? [])));
  const { restored, obstacles } = await withBranches(context, [...branches, ...locked], `the undoing of ${id}`, () =>
    withTrash(context, async () => {
      const entry = readEntry(repo, id);
      if (!entry || entry.status === 'undone' || isRunning(entry)) throw unavailable(id, entry);
      return reverseEntry(context, new Operation(repo, entry), isRemoval(entry) ? branch : undefined);
    }),
  );
  const [first, ...others] = obstacles;
  for (const { message, hint } of restored.length > 0 ? obstacles : others) report.warn(message, hint);
  if (first && restored.length === 0)
    throw new Failure('cannot_undo', first.message, {
      hint: `${first.hint}. To undo another operation, give its id from git worktree-log`,
      files: first.files,
    });
  if (!first && restored.length === 0) report.info('It had changed nothing that is still to be seen');

  const [revived] = chosen.steps.flatMap((step) =>
    step.kind === 'worktree-removed' ? step.path : step.kind === 'worktree-moved' ? step.from : [],
  );
  const refuge = (await repo.worktrees()).find(({ path, missing }) => path === revived && !missing)?.path;
  const left = obstacles.map((failure) => failure.toJSON()).map(({ message, hint }) => ({ message, hint }));
  return { operation: id, kind, restored, left, path: await whereNow(refuge) };
}

async function choose(
  context: Context,
  argument: string | undefined,
): Promise<{ chosen?: JournalEntry; branch?: string }> {
  const { repo } = context;
  const journal = readJournal(repo);
  const named = journal.find(({ id }) => id === argument);
  if (named && (named.status === 'undone' || isRunning(named))) throw unavailable(named.id, named);
  if (named) return { chosen: named };

  const [here, primary] = await Promise.all([repo.currentWorktree(), repo.primaryWorktree()]);
  const isKnown = argument && journal.some((entry) => concerns(entry, argument));
  const place = argument === undefined || isKnown ? undefined : await locate(context, argument);
  const subject = place ? place.worktree : here?.path !== primary?.path && !argument ? here : undefined;
  const branch = subject ? nameOf(subject) : (place?.branch ?? argument);
  if (
    place &&
    !subject &&
    branch &&
    !(await repo.branchTip(branch)) &&
    !journal.some((entry) => concerns(entry, branch))
  ) {
    throw unavailable(branch, undefined);
  }
  const isOpen = (entry: JournalEntry): boolean => entry.status !== 'undone' && !entry.undoes && !isRunning(entry);
  const isAbout = (entry: JournalEntry): boolean =>
    !branch ||
    (concerns(entry, branch) &&
      entry.steps.some((step) => !step.undone && (!isRemoval(entry) || subjectOf(step) === branch)));
  return { chosen: journal.find((entry) => isOpen(entry) && isAbout(entry)), branch };
}

function unavailable(id: string, entry: JournalEntry | undefined): Failure {
  const hint = 'git worktree-log lists the operations';
  if (!entry)
    return new Failure('unknown_operation', `There is no operation or branch ${strong(id)} to undo`, { hint });
  const state = entry.status === 'undone' ? 'has been undone already' : 'is still running';
  return new Failure('cannot_undo', `The operation ${strong(id)} ${state}`, { hint });
}

/** Last step first. One that cannot be reversed keeps those that it built on. */
async function reverseEntry(context: Context, operation: Operation, only: string | undefined): Promise<Outcome> {
  const { repo, report, host } = context;
  const { entry } = operation;
  const outcome: Outcome = { restored: [], obstacles: [] };
  for (const worktree of await repo.worktrees()) {
    const paused = readPaused(worktree);
    if (paused?.operation !== entry.id || !worktree.paused || worktree.missing) continue;
    await abandonRebase(context, operation, worktree, paused);
    note(`Gave up the rebase of ${strong(paused.branch)}`);
  }

  const blocked = new Set<string | undefined>();
  for (const step of entry.steps.toReversed()) {
    const chain = isDivisible(entry) ? subjectOf(step) : undefined;
    if (step.undone || blocked.has(chain) || (only && chain !== only)) continue;
    host.signal.throwIfAborted();
    try {
      note(await reverseStep(context, operation, step));
      operation.complete(step, { undone: true });
    } catch (error) {
      blocked.add(chain);
      outcome.obstacles.push(tolerate(error));
    }
  }
  await operation.pin();
  for (const worktree of entry.kind === 'move' ? await repo.worktrees() : []) {
    if (entry.branches.includes(nameOf(worktree))) await refreshNotes(context, worktree);
  }
  if (entry.steps.every((step) => step.undone)) entry.status = 'undone';
  operation.save();
  return outcome;

  function note(sentence: string | undefined): void {
    if (!sentence) return;
    report.done(sentence);
    outcome.restored.push(renderStrong(sentence));
  }
}

/** Naming a branch brings back only that one of several; any other operation is undone as a whole. */
function isRemoval({ kind }: JournalEntry): boolean {
  return kind === 'remove' || kind === 'clean';
}

/** Whether it did separate things to several branches. */
function isDivisible({ kind, steps }: JournalEntry): boolean {
  return ['remove', 'clean', 'sync', 'move'].includes(kind) && !steps.some((step) => step.kind === 'branch-renamed');
}

function subjectOf(step: Step): string | undefined {
  if (step.kind === 'record') return step.cause ?? step.branch;
  return step.branch ?? ('path' in step ? step.path : undefined);
}
