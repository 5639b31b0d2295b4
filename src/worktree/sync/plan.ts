// Step 1: which branches a sync takes, and in what order.
import type { Repository } from '../../git/repository.ts';
import { inTreeOrder } from '../../overview/list/tree-order.ts';
import { baseOf } from '../../state/records.ts';
import { sharingOf } from '../branch/shared-branch.ts';

export interface PlannedBranch {
  branch: string;
  /** Absent for a branch that is never rebased, and only follows its remote. */
  base?: string;
}

/** The branches that have worktrees and all that they are based on, parents first. `scope` limits it to one stack. */
export async function planSync(repo: Repository, scope: string | undefined): Promise<PlannedBranch[]> {
  const planned = new Map<string, PlannedBranch>();
  const add = async (branch: string | undefined): Promise<void> => {
    if (!branch || planned.has(branch) || !(await repo.branchTip(branch))) return;
    // A damaged record is reported when its branch's turn comes.
    const base = await baseToRebaseOn(repo, branch, scope).catch(() => repo.defaultBranch());
    planned.set(branch, { branch, base });
    await add(base);
  };
  for (const branch of [scope, ...(await repo.worktrees()).map((worktree) => worktree.branch)]) await add(branch);

  const parentOf = ({ base }: PlannedBranch): PlannedBranch | undefined => (base ? planned.get(base) : undefined);
  const isBuiltOn = (branch: string, other: string): boolean => {
    const seen = new Set<string>();
    for (let each: string | undefined = branch; each && !seen.has(each); each = planned.get(each)?.base) seen.add(each);
    return seen.has(other);
  };
  const wanted = [...planned.values()].filter(
    ({ branch }) => !scope || isBuiltOn(branch, scope) || isBuiltOn(scope, branch),
  );
  return inTreeOrder(wanted, parentOf).map(({ item }) => item);
}

async function baseToRebaseOn(
  repo: Repository,
  branch: string,
  scope: string | undefined,
): Promise<string | undefined> {
  const sharing = await sharingOf(repo, branch);
  return sharing === 'own' || (sharing === 'from-remote' && branch === scope) ? baseOf(repo, branch) : undefined;
}
