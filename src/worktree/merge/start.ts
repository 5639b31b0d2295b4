// Gets what the later steps need: the approved hooks, and a worktree to work in.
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
import { positionsOf } from './positions.ts';

/** A merge that is under way. Every step takes one, and none changes it. */
export interface Merge {
  readonly context: Context;
  readonly operation: Operation;
  readonly plan: MergePlan;
  /** Absent only for a branch that had none, and that the target holds already. */
  readonly worktree: Worktree | undefined;
  readonly hooks: Hooks;
}

/** A merge while it holds its branch's lock, and during its turn in the queue the target's too. */
export type LockedMerge = Omit<Merge, 'context'> & { readonly context: LockedContext };

const HOOKS = ['pre-commit', 'post-commit', 'pre-merge', 'post-merge'] as const;

export async function startMerge(context: Context, operation: Operation, plan: MergePlan): Promise<Merge> {
  const { branch, target, worktree, choices } = plan;
  const removes = worktree && !worktree.isMain && !choices.keep;
  const path = worktree?.path ?? (await pathFor(context, branch));
  const hooks = removes
    ? await prepareRemovalHooks(context, HOOKS, { branch, path, target }, await context.repo.worktreeOf(target))
    : await prepareHooks(context, HOOKS, { branch, path, target });
  return { context, operation, plan, hooks, worktree: worktree ?? (await addWorktree(context, operation, plan, path)) };
}

/** A branch with no worktree gets one, as the rebase and the checks need its files. */
function addWorktree(
  context: Context,
  operation: Operation,
  plan: MergePlan,
  path: string,
): Promise<Worktree | undefined> {
  const { repo } = context;
  const { branch } = plan;
  return withBranches(context, [branch], branch, async (locked) => {
    const { tip, onto } = await positionsOf(repo, plan);
    if (await isAncestor(repo.git, tip, onto)) return undefined;
    await requireVacant(repo, path);
    return makeWorktree(locked, operation, { branch, before: tip, tip }, { path });
  });
}
