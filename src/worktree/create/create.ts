import type { EnterResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import type { FetchedPullRequest } from '../../forge/pull-requests.ts';
import { shortSha } from '../../git/history/history.ts';
import { isFilled } from '../../git/worktrees/links.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Hooks } from '../../project/hooks/hooks.ts';
import { beginProvisioning } from '../../project/provision/provision.ts';
import { prepareCreation } from '../../project/provision/start-hooks.ts';
import { runOperation } from '../../state/journal.ts';
import { baseOf } from '../../state/records.ts';
import { withBranches } from '../branch/lock.ts';
import { halfMadeBranch, isReady } from '../guards.ts';
import { type Located, missingWorktree } from '../locate.ts';
import { completeWorktree, halfMadeWorktree, makeWorktree } from './add-worktree.ts';
import { type BranchRequest, planBranch } from './branch-plan.ts';
import { pathFor, requireVacant } from './placement.ts';

export interface Arrival {
  worktree: Worktree;
  hooks: Hooks;
  made?: Pick<EnterResult, 'branch_created' | 'operation'>;
}

/** Makes a branch's worktree, unless another command has done so while this one waited. */
export async function createWorktree(
  context: Context,
  place: Located,
  options: BranchRequest & { carry?: boolean },
  pull?: FetchedPullRequest,
): Promise<Arrival | { worktree: Worktree }> {
  const { repo, report, host } = context;
  const branch = place.branch ?? (place.worktree && halfMadeBranch(place.worktree));
  if (!branch) throw missingWorktree(place.worktree as Worktree);
  const source = await (options.carry ? repo.requireCurrentWorktree() : repo.currentWorktree());

  return withBranches(context, [branch], `the creation of ${branch}`, async () => {
    const leftover = (await halfMadeWorktree(repo, branch)) ?? (await repo.worktreeOf(branch));
    if (isReady(leftover)) return { worktree: leftover };
    const earlier = leftover as Worktree | undefined;
    const plan = await planBranch(context, branch, options, pull);
    const resumable = earlier && !earlier.missing && isFilled(earlier);
    const path = resumable ? earlier.path : await pathFor(context, branch);
    if (earlier && !resumable) await (await import('../remove/remove-one.ts')).clearLeftover(context, earlier);
    if (!resumable) await requireVacant(repo, path);

    const base = plan.base ?? (await baseOf(repo, branch));
    const { hooks, provisions } = await prepareCreation(context, { branch, path, base, target: branch, pr: pull });
    await hooks.run('pre-switch', source?.path ?? host.cwd);

    return runOperation(repo, { kind: 'create', branches: [branch] }, async (operation) => {
      const carryFrom = options.carry ? source : undefined;
      const worktree = resumable
        ? await completeWorktree(context, earlier, beginProvisioning(context, provisions))
        : await makeWorktree(context, operation, plan, { path, carryFrom, provisions });
      const from = `from ${plan.origin} (${shortSha(plan.tip)})`;
      if (!plan.origin) report.done(`Checked out ${strong(branch)} at ${path}`);
      else if (plan.before) report.done(`${strong(branch)} was merged, so it starts afresh ${from} at ${path}`);
      else report.done(`Created ${strong(branch)} ${from} at ${path}`);
      return { worktree, hooks, made: { branch_created: !!plan.origin, operation: operation.id } };
    });
  });
}
