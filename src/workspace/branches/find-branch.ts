import type { Context, Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { requireValidName } from '../../worktree/locate.ts';
import { forEachRepository, openRepository, type RepositoryResults, repositoriesOf } from '../each-repository.ts';
import type { Member } from '../layout.ts';

export interface OpenRepository extends Member {
  context: Context;
}

/** The repositories that have the branch, in the manifest's order. */
export async function repositoriesWithBranch(
  invocation: Invocation,
  root: string,
  branch: string,
): Promise<RepositoryResults<OpenRepository>> {
  requireValidName(branch);
  const { results, failures } = await forEachRepository(
    invocation,
    root,
    repositoriesOf(invocation, root),
    async (entry, invocation) => {
      const context = await openRepository(invocation, root, entry);
      return (await context.repo.branchTip(branch)) ? [{ ...entry, context }] : [];
    },
  );
  if (results.flat().length + failures.length > 0) return { results: results.flat(), failures };
  const hint = 'To see the branches, run git worktree-workspace status';
  throw new Failure('unknown_branch', `No repository has a branch ${strong(branch)}`, { hint });
}
