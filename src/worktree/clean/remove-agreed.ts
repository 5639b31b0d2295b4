// Removes the worktrees and branches that the user has agreed to, after judging each again.
import type { CleanResult, Removed } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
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

/** Git writes all of `packed-refs` again for each deletion, so merged branches go in batches that git can judge. */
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
      const confirmed = await lookAgain(context, group, staleDays);
      result.removed.push(...(await removeGroup(context, operation, confirmed)));
    } catch (error) {
      const failure = withoutAdviceOfYes(tolerate(error));
      // A batch fails as a whole, so its members are tried again one by one, unless the disk is at fault.
      if (group.length > 1 && failure.code !== 'file_system') queue.push(...group.map((removal) => [removal]));
      else result.failed.push(...group.map(({ item }) => refusalOf(context, nameOfLocated(item), failure)));
    }
  }
  return result;
}

/** A merged branch with no worktree and no children joins a batch. Everything else goes alone. */
function groupsOf(repo: Repository, removals: readonly PlannedRemoval[]): PlannedRemoval[][] {
  const parents = new Set(allRecords(repo).map(({ base }) => base));
  const isPlain = ({ item, candidate }: PlannedRemoval): boolean =>
    !item.worktree && candidate.reason === 'merged' && !parents.has(item.branch);
  const plain = removals.filter(isPlain);
  const batches = Array.from({ length: Math.ceil(plain.length / BATCH_SIZE) }, (_, index) =>
    plain.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE),
  );
  return [...batches, ...removals.filter((removal) => !isPlain(removal)).map((removal) => [removal])];
}

/**
 * Judges the removals again: the user may have taken long to answer, and each deletion changes which commits are found
 * elsewhere.
 */
async function lookAgain(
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
    const isSame = now?.kind === 'remove' && now.tip === removal.tip;
    if (isSame && (now.candidate.delete_branch || !removal.candidate.delete_branch)) return removal;
    // The worktree still goes, even if its branch has become worth keeping.
    if (isSame) return now;
    report.info(`Kept ${strong(nameOfLocated(removal.item))}, which has changed meanwhile`);
    return [];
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

function withoutAdviceOfYes(failure: Failure): Failure {
  const hint = 'To go on without it, add --no-hooks. To read and approve it, run git worktree-trust';
  return failure.code === 'not_approved' ? new Failure(failure.code, failure.message, { hint }) : failure;
}
