import type { SyncedBranch, SyncResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { renderStrong, strong } from '../../core/text.ts';
import { counterpartOf, pushDestinationOf, type RemoteBranch } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { followBranchChanges } from '../../state/branch-changes.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import { baseOf } from '../../state/records.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { requireBranch } from '../guards.ts';
import { locateExisting } from '../locate.ts';
import {
  abortPaused,
  conflictFailure,
  type PausedRebase,
  readPaused,
  recoverRebase,
  resumeRebase,
} from '../rebase/paused-rebase.ts';
import { fetchBranches, fetchRemotes } from '../remote/fetch.ts';
import { type PlannedBranch, planSync } from './plan.ts';
import { type BranchUpdate, followRemote, rebaseOnBase, type SyncRun, skipped } from './update-branch.ts';

export interface SyncOptions {
  /** A `<branch>` argument: only that branch, what it is based on and what is based on it. */
  branch?: string;
  fetch: boolean;
  conflict?: 'continue' | 'abort';
}

/** A rebase that an earlier sync left at a conflict. */
interface Stopped {
  worktree: Worktree;
  paused: PausedRebase;
}

/** Rebases each branch on its base, parents first. */
export async function sync(context: Context, options: SyncOptions): Promise<SyncResult> {
  const { repo } = context;
  await followBranchChanges(repo);
  const named = options.branch === undefined ? undefined : await namedBranch(context, options.branch);
  if (options.conflict === 'abort') return abortSync(context, await stoppedRebases(repo, named));
  if (options.conflict === 'continue') return continueSync(context, await stoppedRebases(repo, named));

  const plan = await planSync(repo, named);
  if (options.fetch) await fetchFor(context, plan);
  return runOperation(repo, { kind: 'sync', branches: [] }, async (operation) => {
    const branches = await updateAll(context, { operation, scope: named, isFetched: options.fetch }, plan);
    if (branches.every(({ status }) => status === 'up_to_date')) context.report.done('Everything is up to date');
    return { branches, operation: operation.id };
  });
}

async function continueSync(context: Context, stopped: readonly Stopped[]): Promise<SyncResult> {
  const scope = stopped[0]?.paused.scope;
  const plan = await planSync(context.repo, scope);
  return resumeOperation(context, stopped, async (operation) => {
    for (const { worktree, paused } of stopped) {
      await whileSyncing(context, paused.branch, (locked) => resumeRebase(locked, operation, worktree, paused));
    }
    const branches = await updateAll(context, { operation, scope, isFetched: false }, plan);
    const wasResumed = ({ branch }: SyncedBranch): boolean => stopped.some(({ paused }) => paused.branch === branch);
    return branches.map((each) =>
      each.status === 'up_to_date' && wasResumed(each) ? { ...each, status: 'rebased' } : each,
    );
  });
}

function abortSync(context: Context, stopped: readonly Stopped[]): Promise<SyncResult> {
  return resumeOperation(context, stopped, async (operation) => {
    for (const { worktree, paused } of stopped) {
      await whileSyncing(context, paused.branch, (locked) => abortPaused(locked, operation, worktree, paused));
      context.report.done(`Gave up the rebase of ${strong(paused.branch)}`);
    }
    return stopped.map(({ paused }) => ({ branch: paused.branch, base: paused.target, status: 'aborted' }));
  });
}

/** Fetches the bases' remotes, then asks by name for each other branch, which a plain fetch may neither bring nor prune. */
async function fetchFor(context: Context, plan: readonly PlannedBranch[]): Promise<void> {
  const { config, refs } = context.repo;
  const trunk = await context.repo.defaultBranch();
  const roots = plan.filter(({ base }) => !base);
  await fetchRemotes(
    context,
    roots.map(({ branch }) => counterpartOf(config, branch)?.remote),
  );
  const copies: RemoteBranch[] = [];
  for (const { branch, base } of plan.filter((each) => each.branch !== trunk)) {
    const copy = base ? pushDestinationOf(config, branch) : counterpartOf(config, branch);
    const upstream = config.upstream(branch);
    if (upstream?.branch === branch) copies.push(upstream);
    if (copy && (await refs.resolve(copy.ref))) copies.push(copy);
  }
  await fetchBranches(context, copies);
}

/**
 * A branch that fails is skipped, and stops no other. A conflict also holds up the branches that are based on the
 * conflicting one.
 */
async function updateAll(context: Context, run: SyncRun, plan: readonly PlannedBranch[]): Promise<SyncedBranch[]> {
  const { repo } = context;
  const results: SyncedBranch[] = [];
  const waiting = new Set<string>();
  for (const planned of plan) {
    const { branch } = planned;
    // A parent that turned out to be finished has handed its children to another base.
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
  try {
    const worktree = base && (await context.repo.worktreeOf(branch));
    if (worktree) await recoverRebase(context, worktree);
    return await whileSyncing(context, branch, (locked) =>
      base ? rebaseOnBase(locked, run, branch, base) : followRemote(locked, run, branch),
    );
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
  const { worktree, paused, files } = update.conflict;
  const { message, hint } = conflictFailure(worktree, paused, files);
  report.warn(message, hint);
  return { status: 'conflict', files };
}

async function namedBranch(context: Context, argument: string): Promise<string> {
  const { branch, worktree } = await locateExisting(context, argument);
  return worktree ? requireBranch(worktree) : branch;
}

async function stoppedRebases(repo: Repository, only?: string): Promise<Stopped[]> {
  const stopped = (await repo.worktrees()).flatMap((worktree) => {
    const paused = readPaused(worktree);
    const isWanted = paused?.command === 'sync' && paused.conflicts && (!only || paused.branch === only);
    return isWanted ? { worktree, paused } : [];
  });
  if (stopped.length > 0) return stopped;
  const hint = 'To start one, run git worktree-sync';
  throw new Failure('nothing_in_progress', 'No sync has stopped at a conflict', { hint });
}

/** Goes on in the journal entry of the sync that stopped, so that one undo reverses all of it. */
function resumeOperation(
  { repo }: Context,
  stopped: readonly Stopped[],
  work: (operation: Operation) => Promise<SyncedBranch[]>,
): Promise<SyncResult> {
  return runOperation(
    repo,
    { kind: 'sync', branches: [], resume: stopped[0]?.paused.operation },
    async (operation) => ({
      branches: await work(operation),
      operation: operation.id,
    }),
  );
}

function whileSyncing<T>(context: Context, branch: string, work: (locked: LockedContext) => Promise<T>): Promise<T> {
  return withBranches(context, [branch], `the sync of ${branch}`, work);
}
