// Removes the worktrees and branches that the user has agreed to, after judging each again.
import type { CleanResult, Removed } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { inGroupsOf } from '../../core/parallel.ts';
import { strong } from '../../core/text.ts';
import { MOST_REFLOGS_FOR_GIT } from '../../git/refs/reflogs.ts';
import type { Repository } from '../../git/repository.ts';
import type { Operation } from '../../state/journal.ts';
import { allRecords } from '../../state/records.ts';
import { deleteBranches } from '../branch/delete.ts';
import { withBranches } from '../branch/lock.ts';
import { refusalOf } from '../guards.ts';
import { nameOfLocated } from '../locate.ts';
import { removeLocated } from '../remove/remove.ts';
import { judge, type PlannedRemoval } from './plan.ts';

/**
 * Git rewrites all of `packed-refs` for each deletion, so merged branches are deleted in batches. The size is limited
 * so that `readManyReflogs` asks git itself when a batch is judged again.
 */
const BATCH_SIZE = MOST_REFLOGS_FOR_GIT;

/** A removal that fails does not stop the others. */
export async function removeAgreed(
  context: Context,
  operation: Operation,
  agreed: readonly PlannedRemoval[],
  staleDays: number | undefined,
): Promise<Pick<CleanResult, 'removed' | 'failed'>> {
  const result: Pick<CleanResult, 'removed' | 'failed'> = { removed: [], failed: [] };
  const queue = groupsOf(context.repo, agreed);
  for (const group of queue) {
    try {
      const confirmed = await judgeAgain(context, group, staleDays);
      result.removed.push(...(await removeGroup(context, operation, confirmed)));
    } catch (error) {
      const failure = withoutAdviceOfYes(tolerate(error));
      // A batch fails as a whole, so its members are tried again one by one, unless the disk is at fault.
      if (group.length > 1 && failure.code !== 'file_system') queue.push(...inGroupsOf(1, group));
      else result.failed.push(...group.map(({ item }) => refusalOf(context, nameOfLocated(item), failure)));
    }
  }
  return result;
}

/** A merged branch with no worktree and no children joins a batch. Each other removal is a group of its own. */
function groupsOf(repo: Repository, removals: readonly PlannedRemoval[]): PlannedRemoval[][] {
  const parents = new Set(allRecords(repo).map(({ base }) => base));
  const joinsBatch = ({ item, candidate }: PlannedRemoval): boolean =>
    !item.worktree && candidate.reason === 'merged' && !parents.has(item.branch);
  const singles = removals.filter((removal) => !joinsBatch(removal));
  return [...inGroupsOf(BATCH_SIZE, removals.filter(joinsBatch)), ...inGroupsOf(1, singles)];
}

/**
 * Judges the removals again: the user may have taken long to answer, and each deletion changes which commits are found
 * elsewhere.
 */
async function judgeAgain(
  context: Context,
  agreed: readonly PlannedRemoval[],
  staleDays?: number,
): Promise<PlannedRemoval[]> {
  const { repo, report } = context;
  const items = await Promise.all(
    agreed.map(async ({ item }) => (item.worktree ? { ...item, worktree: await repo.reread(item.worktree) } : item)),
  );
  const verdicts = await judge(context, items, staleDays);
  return agreed.flatMap((removal, index) => {
    const now = verdicts[index];
    if (now?.kind !== 'remove' || now.tip !== removal.tip) {
      report.info(`Kept ${strong(nameOfLocated(removal.item))}, which has changed meanwhile`);
      return [];
    }
    // A branch is deleted only if both verdicts say so. Its worktree goes in either case.
    const mustKeepBranch = removal.candidate.delete_branch && !now.candidate.delete_branch;
    return mustKeepBranch ? now : removal;
  });
}

async function removeGroup(
  context: Context,
  operation: Operation,
  group: readonly PlannedRemoval[],
): Promise<Removed[]> {
  const [only] = group;
  if (only && group.length === 1) {
    const options = { deleteBranch: only.candidate.delete_branch, expendableTip: only.tip };
    return removeLocated(context, operation, only.item, options);
  }
  const tips = new Map(group.flatMap(({ item: { branch }, tip }) => (branch && tip ? [[branch, tip]] : [])));
  const names = [...tips.keys()];
  await withBranches(context, names, 'a clean-up', (locked) =>
    operation.about(names, () => deleteBranches(locked, operation, tips)),
  );
  return names.map((branch) => ({ branch, branch_deleted: true }));
}

/** The usual hint advises `--yes`, which in a clean-up approves none of the project's commands. */
function withoutAdviceOfYes(failure: Failure): Failure {
  const hint = 'To go on without it, add --no-hooks. To read and approve it, run git worktree-trust';
  return failure.code === 'not_approved' ? new Failure(failure.code, failure.message, { hint }) : failure;
}
