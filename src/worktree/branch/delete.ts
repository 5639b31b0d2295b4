import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { deleteAliasRef } from '../../git/refs/aliases.ts';
import { branchConfig, removeBranchConfig } from '../../git/refs/branch-config.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Operation } from '../../state/journal.ts';
import { readRecord, replaceRecord } from '../../state/records.ts';
import type { Step } from '../../state/steps.ts';
import type { LockedContext } from './lock.ts';

export function deleteBranch(context: LockedContext, operation: Operation, branch: string, tip: Sha): Promise<void> {
  return deleteBranches(context, operation, new Map([[branch, tip]]));
}

/** Deletes all the branches or none. Each must still be at the given tip, and be checked out nowhere. */
export async function deleteBranches(
  context: LockedContext,
  operation: Operation,
  tips: ReadonlyMap<string, Sha>,
): Promise<void> {
  const { repo, report } = context;
  if (tips.size === 0) return;
  const names = [...tips.keys()];
  const holder = await repo.holderOf(...names);
  if (holder) throw kept(names, `it is in use at ${holder.path}`);
  for (const [branch, tip] of tips)
    if ((await repo.branchTip(branch)) !== tip) throw kept([branch], 'it has just moved');

  // Nothing is changed until all is in the journal, so a full disk cannot leave a branch without its record.
  const steps = [...tips].flatMap(([branch, tip]) => stepsOfDeletion(repo, branch, tip));
  operation.recordAll(steps);
  try {
    await operation.protectFromGc();
    const deletions = [...tips].map(([branch, tip]) => ({ ref: `refs/heads/${branch}`, to: undefined, expect: tip }));
    await updateRefs(repo.git, deletions, 'worktree-llm: delete');
  } catch (error) {
    if (await repo.branchTip(names[0] ?? '')) operation.forget(...steps);
    throw error;
  }
  for (const branch of names) {
    await forgetBranch(context, branch);
    report.done(`Deleted the branch ${strong(branch)}`);
  }
}

/** Deletes the config and the record of a branch whose ref has gone. */
export async function forgetBranch({ repo }: LockedContext, branch: string): Promise<void> {
  if (branchConfig(repo.config, branch).length > 0) await removeBranchConfig(repo.git, branch);
  if (readRecord(repo, branch)) await replaceRecord(repo, branch, () => undefined);
}

/** Deletes a symbolic ref under `refs/heads/`. The branch that the alias points to stays. */
export async function deleteAlias({ repo, report }: Context, operation: Operation, alias: string): Promise<void> {
  const ref = `refs/heads/${alias}`;
  for (const { path, gitDir } of await repo.worktrees()) {
    if ((await repo.refs.target('HEAD', gitDir)) === ref) throw kept([alias], `it is in use at ${path}`);
  }
  const target = (await repo.refs.target(ref)) ?? ref;
  operation.record({ kind: 'alias-deleted', branch: alias, target });
  await deleteAliasRef(repo.git, alias);
  report.done(`Deleted ${strong(alias)}, which was an alias of ${target.replace('refs/heads/', '')}`);
}

function stepsOfDeletion(repo: Repository, branch: string, tip: Sha): Step[] {
  const record = readRecord(repo, branch);
  const deletion: Step = {
    kind: 'branch',
    branch,
    before: tip,
    after: null,
    config: branchConfig(repo.config, branch),
  };
  return record ? [{ kind: 'record', branch, before: record }, deletion] : [deletion];
}

function kept(branches: string[], reason: string): Failure {
  const hint = `To try again, run git worktree-remove --delete-branch ${branches.map(shellQuote).join(' ')}`;
  return new Failure('protected', `The branch ${strong(listed(branches))} was kept, as ${reason}`, { hint });
}
