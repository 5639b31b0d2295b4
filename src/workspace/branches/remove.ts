import type { WorkspaceRemoveResult } from '../../api/workspace.ts';
import type { Invocation } from '../../context/context.ts';
import { type RemoveOptions, removeWorktrees } from '../../worktree/remove/remove.ts';
import { forEachRepository } from '../each-repository.ts';
import { directoryOrTop, requireWorkspace } from '../layout.ts';
import { repositoriesWithBranch } from './find-branch.ts';

/** Removes a branch's worktree in each repository that has the branch. */
export async function removeEverywhere(
  invocation: Invocation,
  branch: string,
  options: RemoveOptions,
): Promise<WorkspaceRemoveResult> {
  const root = requireWorkspace(invocation.host.cwd);
  const found = await repositoriesWithBranch(invocation, root, branch);
  const { results, failures } = await forEachRepository(invocation, root, found.results, async ({ name, context }) => {
    const { removed, operation } = await removeWorktrees(context, [branch], options);
    return removed.map((each) => ({ name, ...each, operation }));
  });
  return {
    root,
    repositories: results.flat(),
    failures: [...found.failures, ...failures],
    path: directoryOrTop(invocation.host.cwd, root),
  };
}
