import { mapInParallel } from '../../core/parallel.ts';
import { hasUncommittedWork } from '../../git/index/uncommitted-work.ts';
import type { Repository } from '../../git/repository.ts';
import { isMerged } from './merged.ts';

/** The branches whose worktrees have uncommitted or unmerged work. One that cannot be read is left out. */
export async function branchesWithWork(repo: Repository): Promise<string[]> {
  const trunk = await repo.defaultBranch();
  const found = await mapInParallel(await repo.worktrees(), async (worktree) => {
    const { branch, head, missing } = worktree;
    if (!branch || !head || missing || branch === trunk) return [];
    const isDone = async (): Promise<boolean> =>
      !(await hasUncommittedWork(repo, worktree)) && isMerged(repo, branch, head);
    return (await isDone().catch(() => true)) ? [] : [branch];
  });
  return found.flat();
}
