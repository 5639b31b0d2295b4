import type { MergeResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { isAncestor } from '../../git/history/history.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { newlyConflicting } from '../../overview/conflicts/conflicts.ts';
import { prepareHooks } from '../../project/hooks/hooks.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import { deleteBranch } from '../branch/delete.ts';
import { withBranches } from '../branch/lock.ts';
import { followRenames } from '../branch/stack.ts';
import { branchesWithWork } from '../branch/unmerged-work.ts';
import { makeWorktree } from '../create/add-worktree.ts';
import { pathFor, requireVacant } from '../create/placement.ts';
import { standing } from '../directory-after.ts';
import { requireSameBranch } from '../guards.ts';
import { homeOf } from '../locate.ts';
import { abortPaused, conflictFailure, type PausedRebase, readPaused, resumeRebase } from '../rebase/paused-rebase.ts';
import { leaveBranch } from '../remove/leave-branch.ts';
import type { MergeChoices } from './choices.ts';
import { gatherWork } from './commit.ts';
import { type ConflictChoice, findMerge } from './find-paused.ts';
import { type Landed, type Landing, land } from './land.ts';
import { type MergePlan, planMerge, positionsOf } from './plan.ts';

export { checkMerge } from './plan.ts';

export interface MergeOptions extends MergeChoices {
  /** A `<branch>` argument; otherwise the current one. */
  branch?: string;
  /** What to do about a conflict. `resolve` also applies to one that this run meets. */
  conflict?: ConflictChoice;
  /** Awaited once, when only the target's move remains. If it throws, nothing lands. */
  beforeLanding?: () => Promise<void>;
}

const HOOKS = ['pre-commit', 'post-commit', 'pre-merge', 'post-merge'] as const;
const NOTHING_DONE = { commits: 0, removed: false, branch_deleted: false, pushed: false, conflicts: [] };

/** Commits what is left, rebases, lands and tidies up. `resume` is an operation to add its steps to. */
export async function mergeWorktree(context: Context, options: MergeOptions, resume?: string): Promise<MergeResult> {
  const { repo } = context;
  const { branch: argument, conflict, beforeLanding, ...asked } = options;
  const whereNow = await standing(context);
  await followRenames(repo);
  const { place, paused } = await findMerge(context, argument, conflict);
  if (paused && place.worktree && conflict === 'abort') return abort(context, place.worktree, paused);

  const given = Object.fromEntries(Object.entries(asked).filter(([, value]) => value !== undefined));
  const plan = await planMerge(context, place, { ...paused?.choices, ...given }, !!paused);
  if (!plan) return onDefaultBranch(context);
  const { branch, target, choices } = plan;
  const removes = plan.worktree && !plan.worktree.isMain && !choices.keep;
  const types = [...HOOKS, ...(removes ? (['pre-remove', 'post-remove'] as const) : [])];
  const hooks = await prepareHooks(context, types, {
    branch,
    path: plan.worktree?.path ?? (await pathFor(context, branch)),
    target,
  });

  const about = { kind: 'merge' as const, branches: [branch], resume: paused?.operation ?? resume };
  const outcome = await runOperation(repo, about, async (operation): Promise<MergeResult | Operation> => {
    const worktree = plan.worktree ?? (await borrowWorktree(context, operation, plan));
    const landing = { context, operation, plan, worktree, hooks, beforeLanding };
    const landed = await landThroughConflicts(landing, conflict === 'resolve');
    if (!landed) return operation;
    const [tidied, conflicts] = await Promise.all([
      tidyUp(landing, landed),
      landed.commits > 0 ? newlyConflicting(context, { target, ...landed, except: branch }) : [],
    ]);
    for (const other of conflicts)
      context.report.warn(`${strong(other.branch)} now conflicts with ${target} in ${listed(other.files)}`);
    const refuge = (await repo.worktreeOf(target))?.path ?? (await homeOf(repo));
    if (landed.commits > 0) await hooks.run('post-merge', refuge);
    const status = landed.commits > 0 ? 'merged' : 'nothing_to_merge';
    const where = { path: await whereNow(refuge), conflicts, operation: operation.id };
    return {
      status,
      branch,
      target,
      commit: landed.after,
      commits: landed.commits,
      ...tidied,
      pushed: !!choices.push,
      ...where,
    };
  });
  if ('status' in outcome) return outcome;
  const again = { ...choices, branch, conflict: conflict === 'resolve' ? conflict : undefined, beforeLanding };
  return mergeWorktree(context, again, outcome.id);
}

async function landThroughConflicts(landing: Landing, resolve: boolean): Promise<Landed | undefined> {
  const { context, operation, plan, worktree, hooks } = landing;
  const alone = <T>(work: () => Promise<T>): Promise<T> => withBranches(context, [plan.branch], plan.branch, work);
  let handedOver: string | undefined;
  for (;;) {
    const paused = readPaused(worktree);
    const resumed = worktree && paused && (await alone(() => resumeRebase(context, operation, worktree, paused)));
    if (worktree && resumed?.kind !== 'conflict') {
      // A message given for the commit that was left has been used already.
      const again =
        paused && !plan.choices.squash ? { ...plan, choices: { ...plan.choices, message: undefined } } : plan;
      await alone(async () =>
        gatherWork(context, operation, again, await requireSameBranch(context.repo, worktree), hooks),
      );
    }
    const outcome = resumed?.kind === 'conflict' ? resumed : await land(landing);
    if (outcome?.kind !== 'conflict') return outcome;

    const stopped = worktree && (await context.repo.reread(worktree));
    const note = readPaused(stopped);
    if (!stopped || !note) throw new Error('A conflict left no note');
    // The agent gets one turn for each commit that conflicts.
    if (!resolve || handedOver === stopped.head) throw conflictFailure(stopped, note, outcome.files);
    handedOver = stopped.head;
    await (await import('./conflict-agent.ts')).handToAgent(context, stopped, note, outcome.files);
  }
}

/** A branch with no worktree needs one to be rebased and checked in. */
function borrowWorktree(context: Context, operation: Operation, plan: MergePlan): Promise<Worktree | undefined> {
  const { repo } = context;
  const { branch } = plan;
  return withBranches(context, [branch], branch, async () => {
    const { tip, onto } = await positionsOf(repo, plan);
    if (await isAncestor(repo.git, tip, onto)) return undefined;
    const path = await pathFor(context, branch);
    await requireVacant(repo, path);
    return makeWorktree(context, operation, { branch, before: tip, tip }, { path });
  });
}

/** The work has landed, so what is in the way of a removal only keeps the worktree or the branch. */
function tidyUp(
  { context, operation, plan, worktree, hooks }: Landing,
  { tip }: Landed,
): Promise<Pick<MergeResult, 'removed' | 'branch_deleted'>> {
  const { repo, report } = context;
  const { branch, target, choices } = plan;
  return withBranches(context, [branch], branch, async () => {
    const result = { removed: false, branch_deleted: false };
    if (choices.keep) return result;
    try {
      if ((await repo.branchTip(branch)) !== tip) {
        const hint = `To land them, run git worktree-merge ${shellQuote(branch)}`;
        throw new Failure('unmerged', `${strong(branch)} has got new commits meanwhile`, { hint });
      }
      const options = { branch, base: target, hooks, evict: choices.force };
      if (worktree) result.removed = await leaveBranch(context, operation, worktree, options);
      if (choices.deleteBranch) await deleteBranch(context, operation, branch, tip);
      result.branch_deleted = !!choices.deleteBranch;
    } catch (error) {
      const { code, message, hint } = tolerate(error);
      const outcome = `The merge is done, but not its clean-up. ${message}`;
      if (!['dirty', 'unmerged', 'locked', 'protected', 'agent_at_work'].includes(code))
        throw new Failure(code, outcome, { hint });
      report.warn(outcome, hint);
    }
    return result;
  });
}

async function abort(context: Context, worktree: Worktree, paused: PausedRebase): Promise<MergeResult> {
  const { branch, target } = paused;
  return runOperation(
    context.repo,
    { kind: 'merge', branches: [branch], resume: paused.operation },
    async (operation) => {
      await withBranches(context, [branch], branch, () => abortPaused(context, operation, worktree, paused));
      context.report.done(`Gave up the merge; ${strong(branch)} has all its work, committed`);
      return { status: 'aborted', branch, target, ...NOTHING_DONE, path: context.host.cwd, operation: operation.id };
    },
  );
}

async function onDefaultBranch({ repo, report, host }: Context): Promise<MergeResult> {
  const branch = await repo.defaultBranch();
  const pending = await branchesWithWork(repo);
  report.info(
    `${strong(branch)} is the default branch, so there is nothing to merge${pending.length > 0 ? ' here. These have work:' : ''}`,
  );
  for (const name of pending) report.hint(`git worktree-merge ${shellQuote(name)}`);
  const commit = await repo.branchTip(branch);
  return { status: 'nothing_to_merge', branch, target: branch, commit, ...NOTHING_DONE, path: host.cwd, pending };
}
