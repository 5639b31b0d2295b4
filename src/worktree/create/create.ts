import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import type { FetchedPullRequest } from '../../forge/fetch-pull-request.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import type { Repository } from '../../git/repository.ts';
import { isFilled } from '../../git/worktrees/add.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Hooks } from '../../project/hooks/hooks.ts';
import { beginProvisioning } from '../../project/provision/provision.ts';
import { prepareCreation } from '../../project/provision/start-hooks.ts';
import { runOperation } from '../../state/journal.ts';
import { baseOf } from '../../state/records.ts';
import { withBranches } from '../branch/lock.ts';
import { halfMadeBranch } from '../guards.ts';
import { type Located, missingWorktree } from '../locate.ts';
import { clearLeftover } from '../remove/remove-worktree.ts';
import { completeWorktree, halfMadeWorktree, makeWorktree } from './add-worktree.ts';
import { type BranchPlan, type BranchRequest, planBranch } from './branch-plan.ts';
import { explainDefaultPlaceOnce, pathFor, requireVacant } from './worktree-path.ts';

export type Creation =
  | { kind: 'made'; worktree: Worktree; hooks: Hooks; branchCreated: boolean; operation: string | undefined }
  /** Another command made the worktree while this command waited for the lock. */
  | { kind: 'found'; worktree: Worktree };

/** A create that was killed leaves a worktree `unfinished` after its checkout, and `broken` before it. */
type Existing = { kind: 'ready' | 'unfinished' | 'broken'; worktree: Worktree } | { kind: 'none' };

/** Makes a branch's worktree, and the branch if need be. */
export async function createWorktree(
  context: Context,
  located: Located,
  options: BranchRequest & { carry?: boolean },
  pull?: FetchedPullRequest,
): Promise<Creation> {
  const { repo, report, host } = context;
  const branch = branchOf(located);
  const source = await (options.carry ? repo.requireCurrentWorktree() : repo.currentWorktree());

  return withBranches(context, [branch], `the creation of ${branch}`, async (locked) => {
    const existing = await findExisting(repo, branch);
    if (existing.kind === 'ready') return { kind: 'found', worktree: existing.worktree };
    const plan = await planBranch(context, branch, options, pull);
    const path = existing.kind === 'unfinished' ? existing.worktree.path : await pathFor(context, branch);
    if (existing.kind === 'broken') await clearLeftover(locked, existing.worktree);
    if (existing.kind !== 'unfinished') await requireVacant(repo, path);

    const base = plan.base ?? (await baseOf(repo, branch));
    const { hooks, provisions } = await prepareCreation(context, { branch, path, base, target: branch, pr: pull });
    await hooks.run('pre-switch', source?.path ?? host.cwd);

    return runOperation(repo, { kind: 'create', branches: [branch] }, async (operation) => {
      const carryFrom = options.carry ? source : undefined;
      const worktree =
        existing.kind === 'unfinished'
          ? await completeWorktree(context, existing.worktree, beginProvisioning(context, provisions))
          : await makeWorktree(locked, operation, plan, { path, carryFrom, provisions });
      report.done(`${describe(plan)} at ${path}`);
      explainDefaultPlaceOnce(context);
      return { kind: 'made', worktree, hooks, branchCreated: !!plan.origin, operation: operation.id };
    });
  });
}

function branchOf({ branch, worktree }: Located): string {
  if (!worktree) return branch;
  const name = branch ?? halfMadeBranch(worktree);
  if (!name) throw missingWorktree(worktree);
  return name;
}

async function findExisting(repo: Repository, branch: string): Promise<Existing> {
  const worktree = (await halfMadeWorktree(repo, branch)) ?? (await repo.worktreeOf(branch));
  if (!worktree) return { kind: 'none' };
  if (worktree.missing) return { kind: 'broken', worktree };
  if (!halfMadeBranch(worktree)) return { kind: 'ready', worktree };
  return { kind: isFilled(worktree) ? 'unfinished' : 'broken', worktree };
}

function describe({ branch, before, tip, origin }: BranchPlan): string {
  if (!origin) return `Checked out ${strong(branch)}`;
  const from = `from ${origin} (${shortSha(tip)})`;
  return before ? `${strong(branch)} was merged, so it starts afresh ${from}` : `Created ${strong(branch)} ${from}`;
}
