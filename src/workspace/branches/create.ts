import type { WorkspaceCreateResult } from '../../api/workspace.ts';
import type { Invocation } from '../../context/context.ts';
import { type EnterOptions, enterWorktree } from '../../worktree/create/switch-or-create.ts';
import { requireValidName } from '../../worktree/locate.ts';
import { forEachRepository, openRepository, repositoriesOf } from '../each-repository.ts';
import { requireWorkspace } from '../layout.ts';

/** Gives a branch a worktree in every repository. */
export async function createEverywhere(invocation: Invocation, options: EnterOptions): Promise<WorkspaceCreateResult> {
  requireValidName(options.branch);
  const root = requireWorkspace(invocation.host.cwd);
  const { results, failures } = await forEachRepository(
    invocation,
    root,
    repositoriesOf(invocation, root),
    async (entry, invocation) => {
      const { result } = await enterWorktree(await openRepository(invocation, root, entry), options);
      return { name: entry.name, ...result };
    },
  );
  if (results.length + failures.length === 0)
    invocation.report.warn(
      'The workspace has no repositories',
      'To add one, run git worktree-workspace add <repository>',
    );
  return { root, repositories: results, failures };
}
