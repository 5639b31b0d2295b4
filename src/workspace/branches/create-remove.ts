// One branch across every repository.
import type { WorkspaceCreateResult, WorkspaceRemoveResult } from '../../api/workspace.ts';
import type { Context, Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { type EnterOptions, enterWorktree } from '../../worktree/create/find-or-create.ts';
import { requireValidName } from '../../worktree/locate.ts';
import { type RemoveOptions, removeWorktrees } from '../../worktree/remove/remove.ts';
import { forEachRepository, type Outcomes, openRepository, repositoriesOf } from '../each-repository.ts';
import { requireWorkspace } from '../layout.ts';

export interface Holder {
  name: string;
  context: Context;
}

export async function createEverywhere(invocation: Invocation, options: EnterOptions): Promise<WorkspaceCreateResult> {
  requireValidName(options.branch);
  const root = requireWorkspace(invocation.host.cwd);
  const { results, failures } = await forEachRepository(
    invocation,
    repositoriesOf(invocation, root),
    async (entry, invocation) => {
      const { result } = await enterWorktree(await openRepository(invocation, root, entry), options);
      return { name: entry.name, ...result };
    },
  );
  if (results.length + failures.length === 0)
    invocation.report.warn('The workspace has no repositories', 'Add one with git worktree-workspace add <repository>');
  return { root, repositories: results, failures };
}

export async function removeEverywhere(
  invocation: Invocation,
  branch: string,
  options: RemoveOptions,
): Promise<WorkspaceRemoveResult> {
  const root = requireWorkspace(invocation.host.cwd);
  const holders = await holdersOf(invocation, root, branch);
  const { results, failures } = await forEachRepository(invocation, holders.results, async ({ name, context }) => {
    const { removed, operation } = await removeWorktrees(context, [branch], options);
    return removed.map((each) => ({ name, ...each, operation }));
  });
  return {
    root,
    repositories: results.flat(),
    failures: [...holders.failures, ...failures],
    path: standingPlace(invocation, root),
  };
}

/** The repositories that have the branch, in the manifest's order. */
export async function holdersOf(invocation: Invocation, root: string, branch: string): Promise<Outcomes<Holder>> {
  requireValidName(branch);
  const { results, failures } = await forEachRepository(
    invocation,
    repositoriesOf(invocation, root),
    async (entry, invocation) => {
      const context = await openRepository(invocation, root, entry);
      return (await context.repo.branchTip(branch)) ? [{ name: entry.name, context }] : [];
    },
  );
  if (results.flat().length + failures.length > 0) return { results: results.flat(), failures };
  const hint = `git worktree-workspace status shows the branches; git worktree-workspace create ${shellQuote(branch)} makes it`;
  throw new Failure('unknown_branch', `No repository has a branch ${strong(branch)}`, { hint });
}

/** Where the user stands, or the top of the workspace if that is gone. */
export function standingPlace({ host }: Invocation, root: string): string {
  return statOf(host.cwd) ? host.cwd : root;
}
