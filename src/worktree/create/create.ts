import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import type { FetchedPullRequest } from '../../forge/fetch-pull-request.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Hooks } from '../../project/hooks/hooks.ts';
import { beginProvisioning } from '../../project/new-worktree/provision.ts';
import { prepareCreation } from '../../project/new-worktree/start-hooks.ts';
import { runOperation } from '../../state/journal.ts';
import { baseOf } from '../../state/records.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { halfMadeBranch } from '../guards.ts';
import { type Located, missingWorktree } from '../locate.ts';
import { clearLeftover } from '../remove/trash-worktree.ts';
import { completeWorktree, makeWorktree } from './add-worktree.ts';
import { type BranchPlan, type BranchRequest, planBranch } from './branch-plan.ts';
import { type Existing, findExisting } from './half-made.ts';
import { explainDefaultPlaceOnce, pathFor, requireVacant } from './worktree-path.ts';

export type Creation =
  | { kind: 'made'; worktree: Worktree; hooks: Hooks; branchCreated: boolean; operation: string | undefined }
  /** Another command made the worktree while this command waited for the lock. */
  | { kind: 'found'; worktree: Worktree };

interface CreationRequest extends BranchRequest {
  branch: string;
  pull: FetchedPullRequest | undefined;
  /** Where the `pre-switch` hook runs. */
  leftDirectory: string;
  carryFrom: Worktree | undefined;
}

/** Makes a branch's worktree, and the branch if need be. */
export async function createWorktree(
  context: Context,
  located: Located,
  options: BranchRequest & { carry?: boolean },
  pull?: FetchedPullRequest,
): Promise<Creation> {
  const { repo, host } = context;
  const branch = branchOf(located);
  const carryFrom = options.carry ? await repo.requireCurrentWorktree() : undefined;
  const leftDirectory = repo.currentPath ?? host.cwd;
  const request = { ...options, branch, pull, leftDirectory, carryFrom };
  return withBranches(context, [branch], `the creation of ${branch}`, (locked) => createUnderLock(locked, request));
}

async function createUnderLock(context: LockedContext, request: CreationRequest): Promise<Creation> {
  const { repo, report } = context;
  const { branch, pull, carryFrom } = request;
  const existing = await findExisting(repo, branch);
  if (existing.kind === 'ready') return { kind: 'found', worktree: existing.worktree };

  const plan = await planBranch(context, branch, request, pull);
  const path = await choosePath(context, branch, existing);
  const base = plan.base ?? (await baseOf(repo, branch));
  const { hooks, provisions } = await prepareCreation(context, { branch, path, base, target: branch, pr: pull });
  await hooks.run('pre-switch', request.leftDirectory);

  return runOperation(repo, { kind: 'create', branches: [branch] }, async (operation) => {
    const worktree =
      existing.kind === 'unfinished'
        ? await completeWorktree(context, existing.worktree, beginProvisioning(context, provisions))
        : await makeWorktree(context, operation, plan, { path, carryFrom, provisions });
    report.done(`${describe(plan)} at ${path}`);
    explainDefaultPlaceOnce(context);
    return { kind: 'made', worktree, hooks, branchCreated: plan.kind === 'start', operation: operation.id };
  });
}

/** An unfinished worktree stays where it is. Any other gets a vacant path, once a broken worktree has been removed. */
async function choosePath(context: LockedContext, branch: string, existing: Existing): Promise<string> {
  if (existing.kind === 'unfinished') return existing.worktree.path;
  const path = await pathFor(context, branch);
  if (existing.kind === 'broken') await clearLeftover(context, existing.worktree);
  await requireVacant(context.repo, path);
  return path;
}

function branchOf({ branch, worktree }: Located): string {
  if (!worktree) return branch;
  const name = branch ?? halfMadeBranch(worktree);
  if (!name) throw missingWorktree(worktree);
  return name;
}

function describe(plan: BranchPlan): string {
  const name = strong(plan.branch);
  if (plan.kind === 'keep') return `Checked out ${name}`;
  const from = `from ${plan.label} (${shortSha(plan.tip)})`;
  return plan.before ? `${name} was merged, so it starts afresh ${from}` : `Created ${name} ${from}`;
}
