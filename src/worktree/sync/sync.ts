import type { SyncedBranch, SyncResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { renderStrong, strong } from '../../core/text.ts';
import { counterpartOf } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { inTreeOrder } from '../../overview/list/tree-order.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import { baseOf, readRecord } from '../../state/records.ts';
import { fetchRemotes } from '../branch/fetch.ts';
import { withBranches } from '../branch/lock.ts';
import { isLongLived } from '../branch/long-lived.ts';
import { followRenames } from '../branch/stack.ts';
import { requireBranch } from '../guards.ts';
import { locateExisting } from '../locate.ts';
import { abortPaused, conflictFailure, type PausedRebase, readPaused, resumeRebase } from '../rebase/paused-rebase.ts';
import { catchUp, rebaseOnBase } from './update-branch.ts';

export interface SyncOptions {
  /** A `<branch>` argument: only that branch, what it is based on and what is based on it. */
  branch?: string;
  fetch: boolean;
  conflict?: 'continue' | 'abort';
}

interface Node {
  branch: string;
  /** Absent for a branch that is never rebased, and only follows its remote. */
  base?: string;
}

/** Rebases each branch on its base, parents first. */
export async function sync(context: Context, { branch: argument, fetch, conflict }: SyncOptions): Promise<SyncResult> {
  const { repo } = context;
  await followRenames(repo);
  const place = argument === undefined ? undefined : await locateExisting(context, argument);
  const named = place && (place.worktree ? requireBranch(place.worktree) : place.branch);
  const stopped = conflict ? await stoppedSyncs(repo, named) : [];
  const scope = conflict ? stopped[0]?.paused.scope : named;
  const nodes = await nodesOf(repo, scope);
  const roots = nodes.filter(({ base }) => !base);
  if (fetch && !conflict)
    await fetchRemotes(
      context,
      roots.map(({ branch }) => counterpartOf(repo.config, branch)?.remote),
    );

  return runOperation(repo, { kind: 'sync', branches: [], resume: stopped[0]?.paused.operation }, async (operation) => {
    const resumed = new Map<string, SyncedBranch>();
    for (const { worktree, paused } of stopped) {
      const { branch, target: base } = paused;
      const outcome = await withBranches(context, [branch], `the sync of ${branch}`, async () => {
        if (conflict === 'continue') return resumeRebase(context, operation, worktree, paused);
        await abortPaused(context, operation, worktree, paused);
        context.report.done(`Gave up the rebase of ${strong(branch)}`);
        return undefined;
      });
      resumed.set(branch, { branch, base, status: outcome ? 'rebased' : 'aborted' });
    }
    const branches = conflict === 'abort' ? [...resumed.values()] : await syncAll(context, operation, nodes, scope);
    const merged = branches.map((each) => (each.status === 'up_to_date' && resumed.get(each.branch)) || each);
    if (merged.every(({ status }) => status === 'up_to_date')) context.report.done('Everything is up to date');
    return { branches: merged, operation: operation.id };
  });
}

async function syncAll(
  context: Context,
  operation: Operation,
  nodes: readonly Node[],
  scope?: string,
): Promise<SyncedBranch[]> {
  const { repo, report } = context;
  const results: SyncedBranch[] = [];
  const held = new Set<string>();
  for (const { branch, base: planned } of nodes) {
    // A parent that turned out to be merged has handed its children on.
    const base = planned && (await baseOf(repo, branch));
    const { branches, steps } = operation.entry;
    const [wasListed, stepsBefore] = [branches.includes(branch), steps.length];
    if (!wasListed) branches.push(branch);
    let hint: string | undefined;
    const outcome: Omit<SyncedBranch, 'branch'> =
      base && held.has(base)
        ? { status: 'skipped', reason: `its base ${base} waits for a conflict to be resolved` }
        : await (base
            ? rebaseOnBase(context, operation, { branch, base, scope })
            : catchUp(context, operation, branch)
          ).catch((error) => {
            const failure = tolerate(error);
            hint = failure.hint;
            return { status: 'skipped', reason: renderStrong(failure.message) };
          });
    if (!wasListed && operation.entry.steps.length === stepsBefore) branches.pop();
    if (outcome.status === 'conflict' || (base && held.has(base))) held.add(branch);
    if (outcome.status === 'skipped') report.warn(`Skipped ${strong(branch)}: ${outcome.reason}`, hint);
    const worktree = outcome.files && (await repo.worktreeOf(branch));
    const paused = readPaused(worktree);
    if (worktree && paused) {
      const { message, hint } = conflictFailure(worktree, paused, outcome.files ?? []);
      report.warn(message, hint);
    }
    results.push({ branch, base, ...outcome });
  }
  return results;
}

async function stoppedSyncs(repo: Repository, only?: string): Promise<{ worktree: Worktree; paused: PausedRebase }[]> {
  const stopped = (await repo.worktrees()).flatMap((worktree) => {
    const paused = readPaused(worktree);
    return paused?.command === 'sync' && paused.conflicts && (!only || paused.branch === only)
      ? { worktree, paused }
      : [];
  });
  if (stopped.length > 0) return stopped;
  throw new Failure('nothing_in_progress', 'No sync has stopped at a conflict', {
    hint: 'To start one, run git worktree-sync',
  });
}

/** The branches that have worktrees and all that they are based on, parents first. */
async function nodesOf(repo: Repository, scope: string | undefined): Promise<Node[]> {
  const trunk = await repo.defaultBranch();
  const nodes = new Map<string, Node>();
  const add = async (branch: string): Promise<void> => {
    if (nodes.has(branch) || !(await repo.branchTip(branch))) return;
    // Other people build on a branch that came from a remote, unless we started it here.
    const isShared =
      !readRecord(repo, branch)?.forkPoint && (isLongLived(branch) || !!repo.config.get(`branch.${branch}.remote`));
    const base =
      branch === trunk || (isShared && (branch !== scope || isLongLived(branch)))
        ? undefined
        : await baseOf(repo, branch);
    nodes.set(branch, { branch, base });
    if (base) await add(base);
  };
  for (const branch of [scope, ...(await repo.worktrees()).map((worktree) => worktree.branch)])
    if (branch) await add(branch);

  const lineOf = (branch: string | undefined, seen: string[] = []): string[] =>
    branch && !seen.includes(branch) ? lineOf(nodes.get(branch)?.base, [...seen, branch]) : seen;
  const wanted = [...nodes.values()].filter(
    ({ branch }) => !scope || lineOf(branch).includes(scope) || lineOf(scope).includes(branch),
  );
  return inTreeOrder(wanted, ({ base }) => (base ? nodes.get(base) : undefined)).map(({ item }) => item);
}
