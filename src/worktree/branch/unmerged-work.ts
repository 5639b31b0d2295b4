import { mapInParallel } from '../../core/parallel.ts';
import { readStatus } from '../../git/index/status.ts';
import type { Repository } from '../../git/repository.ts';
import { isMerged } from './merged.ts';

/** The branches whose worktrees have uncommitted or unmerged work. One that cannot be read is left out. */
export async function branchesWithWork(repo: Repository): Promise<string[]> {
  const trunk = await repo.defaultBranch();
  const found = await mapInParallel(await repo.worktrees(), async (worktree) => {
    const { branch, head, missing } = worktree;
    if (!branch || !head || missing || branch === trunk) return [];
    const isDone = async (): Promise<boolean> =>
      (await readStatus(repo.at(worktree))).length === 0 && isMerged(repo, branch, head);
    return (await isDone().catch(() => true)) ? [] : [branch];
  });
  return found.flat();
}
