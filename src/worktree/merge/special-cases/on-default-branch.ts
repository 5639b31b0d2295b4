import type { MergeResult } from '../../../api/worktree.ts';
import type { Context } from '../../../context/context.ts';
import { shellQuote, strong } from '../../../core/text.ts';
import { branchesWithWork } from '../../branch/unmerged-work.ts';
import { NOTHING_DONE } from '../tidy.ts';

/** The default branch has nothing to merge into, so the answer is the branches that do have work. */
export async function onDefaultBranch({ repo, report, host }: Context): Promise<MergeResult> {
  const branch = await repo.defaultBranch();
  const pending = await branchesWithWork(repo);
  const others = pending.length > 0 ? ' here. These have work:' : '';
  report.info(`${strong(branch)} is the default branch, so there is nothing to merge${others}`);
  for (const name of pending) report.hint(`git worktree-merge ${shellQuote(name)}`);
  const commit = await repo.branchTip(branch);
  return { status: 'nothing_to_merge', branch, target: branch, commit, ...NOTHING_DONE, path: host.cwd, pending };
}
