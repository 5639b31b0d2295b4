// The `Merge` that steps 2 to 7 are given: the plan, the approved hooks, and a worktree to work in.
import type { Context } from '../../context/context.ts';
import { isAncestor } from '../../git/history/ancestry.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { type Hooks, prepareHooks } from '../../project/hooks/hooks.ts';
import { prepareRemovalHooks } from '../../project/hooks/remove-hooks.ts';
import type { Operation } from '../../state/journal.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { makeWorktree } from '../create/add-worktree.ts';
import { pathFor, requireVacant } from '../create/worktree-path.ts';
import type { MergePlan } from './plan.ts';
import { readTips } from './read-tips.ts';

/** How code that merges several branches or repositories, or runs a task, steers a merge. No flag sets these. */
export interface CallerOptions {
  /** Leaves the worktree in place if the branch has nothing to add. */
  keepIfEmpty?: boolean;
  /** False skips the search for the branches that conflict with the target after this merge. */
  foreseeConflicts?: boolean;
  /** Awaited when the work is committed, before the merge joins the queue. */
  beforeQueue?: () => Promise<void>;
  /** Awaited after the checks, each time that they have passed. If it throws, nothing lands. */
  beforeLanding?: () => Promise<void>;
}

/** A merge that is under way. No step changes it. */
export interface Merge {
  readonly context: Context;
  readonly operation: Operation;
  readonly plan: MergePlan;
  /** Absent only if the branch has no worktree and the target already has all its commits. */
  readonly worktree: Worktree | undefined;
  readonly hooks: Hooks;
  readonly caller: CallerOptions;
}

/** A merge while it holds its branch's lock, and during its turn in the queue the target's too. */
export interface LockedMerge extends Merge {
  readonly context: LockedContext;
}

const HOOKS = ['pre-commit', 'post-commit', 'pre-merge', 'post-merge'] as const;

export async function startMerge(
  context: Context,
  operation: Operation,
  plan: MergePlan,
  caller: CallerOptions,
): Promise<Merge> {
  const { branch, target, worktree, choices } = plan;
  const removes = worktree && !worktree.isMain && !choices.keep;
  const path = worktree?.path ?? (await pathFor(context, branch));
  const hooks = removes
    ? await prepareRemovalHooks(context, HOOKS, { branch, path, target }, await context.repo.worktreeOf(target))
    : await prepareHooks(context, HOOKS, { branch, path, target });
  const checkout = worktree ?? (await addWorktree(context, operation, plan, path));
  return { context, operation, plan, hooks, caller, worktree: checkout };
}

/** Runs `work` under the lock of the branch that is being merged, outside the target's queue. */
export function withOwnBranch<T>(merge: Merge, work: (locked: LockedMerge) => Promise<T>): Promise<T> {
  const { branch } = merge.plan;
  return withBranches(merge.context, [branch], branch, (context) => work({ ...merge, context }));
}

/** The rebase and the checks need the branch's files, so a branch that has commits to land is given a worktree. */
function addWorktree(
  context: Context,
  operation: Operation,
  plan: MergePlan,
  path: string,
): Promise<Worktree | undefined> {
  const { repo } = context;
  const { branch } = plan;
  return withBranches(context, [branch], branch, async (locked) => {
    const { tip, onto } = await readTips(repo, plan);
    if (await isAncestor(repo.git, tip, onto)) return undefined;
    await requireVacant(repo, path);
    return makeWorktree(locked, operation, { kind: 'keep', branch, tip }, { path });
  });
}
