import type { MergeResult } from '../../../api/worktree.ts';
import type { Context } from '../../../context/context.ts';
import { mapInParallel } from '../../../core/parallel.ts';
import { shellQuote, strong } from '../../../core/text.ts';
import { hasUncommittedWork } from '../../../git/index/uncommitted-work.ts';
import type { Repository } from '../../../git/repository.ts';
import { isMerged } from '../../branch/merged.ts';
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

/** The branches whose worktrees have uncommitted or unmerged work. A worktree that cannot be read is left out. */
async function branchesWithWork(repo: Repository): Promise<string[]> {
  const defaultBranch = await repo.defaultBranch();
  const found = await mapInParallel(await repo.worktrees(), async (worktree) => {
    const { branch, head, missing } = worktree;
    if (!branch || !head || missing || branch === defaultBranch) return [];
    const isDone = async (): Promise<boolean> =>
      !(await hasUncommittedWork(repo, worktree)) && isMerged(repo, branch, head);
    return (await isDone().catch(() => true)) ? [] : [branch];
  });
  return found.flat();
}
