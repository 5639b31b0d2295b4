import type { SyncedBranch, SyncResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { renderStrong, strong } from '../../core/text.ts';
import { followBranchChanges } from '../../state/branch-changes.ts';
import { runOperation } from '../../state/journal.ts';
import { baseOf } from '../../state/records.ts';
import { requireLocatedBranch } from '../guards.ts';
import { locateExisting } from '../locate.ts';
import { ConflictFailure } from '../rebase/conflict-failure.ts';
import { recoverRebase } from '../rebase/resume-and-abandon.ts';
import { abortRebases, findStoppedRebases, resumeRebases } from './continue-and-abort.ts';
import { fetchPlanned } from './fetch.ts';
import { type PlannedBranch, planSync } from './plan.ts';
import { type BranchUpdate, followRemote, rebaseOnBase, type SyncRun, skipped, whileSyncing } from './update-branch.ts';

interface SyncOptions {
  /** A `<branch>` argument: only that branch, what it is based on and what is based on it. */
  branch?: string;
  fetch: boolean;
  conflict?: 'continue' | 'abort';
}

export async function sync(context: Context, options: SyncOptions): Promise<SyncResult> {
  const { repo, report } = context;
  const { conflict } = options;
  await followBranchChanges(repo);
  const named =
    options.branch === undefined ? undefined : requireLocatedBranch(await locateExisting(context, options.branch));

  // `--continue` and `--abort` go on in the journal entry of the sync that stopped, so that one undo reverses it all.
  const stopped = conflict ? await findStoppedRebases(repo, named) : [];
  const earlier = stopped[0]?.paused;
  const about = { kind: 'sync' as const, branches: [], resume: earlier?.operation };
  if (conflict === 'abort') return runOperation(repo, about, (operation) => abortRebases(context, operation, stopped));

  // 1. Plan.
  const scope = earlier ? earlier.scope : named;
  const plan = await planSync(repo, scope);

  // 2. Fetch.
  const isFetched = options.fetch && !earlier;
  if (isFetched) await fetchPlanned(context, plan);

  return runOperation(repo, about, async (operation) => {
    // 3. Under `--continue`, finish the rebases that had stopped.
    const resumed = await resumeRebases(context, operation, stopped);

    // 4. Update each branch, parents first.
    const branches = await updateAll(context, { operation, scope, isFetched, resumed }, plan);
    if (!earlier && branches.every(({ status }) => status === 'up_to_date')) report.done('Everything is up to date');
    return { branches, operation: operation.id };
  });
}

/** A branch that fails is skipped, and the others go on. Only a conflict holds up the branch's descendants. */
async function updateAll(context: Context, run: SyncRun, plan: readonly PlannedBranch[]): Promise<SyncedBranch[]> {
  const { repo } = context;
  const results: SyncedBranch[] = [];
  const waiting = new Set<string>();
  for (const planned of plan) {
    const { branch } = planned;
    // A parent that turned out to be merged has handed its children to another base.
    const base = planned.base && (await baseOf(repo, branch).catch(() => planned.base));
    const isHeldUp = base !== undefined && waiting.has(base);
    const update = isHeldUp
      ? skipped(`its base ${base} waits for a conflict to be resolved`)
      : await run.operation.about([branch], () => updateOne(context, run, { branch, base }));
    if (isHeldUp || update.status === 'conflict') waiting.add(branch);
    results.push({ branch, base, ...announce(context, branch, update) });
  }
  return results;
}

async function updateOne(context: Context, run: SyncRun, { branch, base }: PlannedBranch): Promise<BranchUpdate> {
  const resumed = run.resumed.get(branch);
  if (resumed?.kind === 'conflict') return { status: 'conflict', conflict: resumed };
  try {
    const worktree = base && (await context.repo.worktreeOf(branch));
    if (worktree) await recoverRebase(context, worktree);
    const update = await whileSyncing(context, branch, (locked) =>
      base ? rebaseOnBase(locked, run, branch, base) : followRemote(locked, run, branch),
    );
    return resumed && update.status === 'up_to_date' ? { status: 'rebased' } : update;
  } catch (error) {
    const { message, hint } = tolerate(error);
    return skipped(renderStrong(message), hint);
  }
}

/** Warns of a skip or a conflict, and returns what the JSON document says of the update. */
function announce({ report }: Context, branch: string, update: BranchUpdate): Omit<SyncedBranch, 'branch'> {
  if (update.status === 'skipped') {
    report.warn(`Skipped ${strong(branch)}: ${update.reason}`, update.hint);
    return { status: 'skipped', reason: update.reason };
  }
  if (update.status !== 'conflict') return update;
  const { message, hint } = new ConflictFailure(update.conflict);
  report.warn(message, hint);
  return { status: 'conflict', files: update.conflict.files };
}
