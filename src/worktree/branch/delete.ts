import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { branchConfig, removeBranchConfig } from '../../git/refs/branches.ts';
import { updateRefs } from '../../git/refs/refs.ts';
import type { Sha } from '../../git/run.ts';
import type { Operation } from '../../state/journal.ts';
import { changeRecord } from './change-record.ts';

/** Deletes it only if it is still at `tip` and checked out nowhere. The caller holds its lock. */
export async function deleteBranch(
  { repo, report }: Context,
  operation: Operation,
  branch: string,
  tip: Sha,
): Promise<void> {
  const holder = await repo.holderOf(branch);
  if (holder || (await repo.branchTip(branch)) !== tip) {
    const reason = holder ? `it is in use at ${holder.path}` : 'it has just moved';
    const hint = `To try again, run git worktree-remove --delete-branch ${shellQuote(branch)}`;
    throw new Failure('protected', `The branch ${strong(branch)} was kept, as ${reason}`, { hint });
  }
  const config = branchConfig(repo.config, branch);
  await changeRecord(repo, operation, branch, () => undefined);
  operation.record({ kind: 'branch', branch, before: tip, after: null, config });
  await operation.pin();
  await updateRefs(repo.git, [{ ref: `refs/heads/${branch}`, to: undefined, expect: tip }], 'worktree-llm: delete');
  if (config.length > 0) await removeBranchConfig(repo.git, branch);
  report.done(`Deleted the branch ${strong(branch)}`);
}
