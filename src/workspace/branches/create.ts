// One branch across every repository.
import type { WorkspaceCreateResult, WorkspaceRemoveResult } from '../../api/workspace.ts';
import type { Context, Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { strong } from '../../core/text.ts';
import { type EnterOptions, enterWorktree } from '../../worktree/create/switch-or-create.ts';
import { requireValidName } from '../../worktree/locate.ts';
import { type RemoveOptions, removeWorktrees } from '../../worktree/remove/remove.ts';
import { forEachRepository, openRepository, type RepositoryResults, repositoriesOf } from '../each-repository.ts';
import { type Member, requireWorkspace } from '../layout.ts';

/** A repository that has the branch. */
export interface Holder extends Member {
  context: Context;
}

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

export async function removeEverywhere(
  invocation: Invocation,
  branch: string,
  options: RemoveOptions,
): Promise<WorkspaceRemoveResult> {
  const root = requireWorkspace(invocation.host.cwd);
  const holders = await holdersOf(invocation, root, branch);
  const { results, failures } = await forEachRepository(
    invocation,
    root,
    holders.results,
    async ({ name, context }) => {
      const { removed, operation } = await removeWorktrees(context, [branch], options);
      return removed.map((each) => ({ name, ...each, operation }));
    },
  );
  return {
    root,
    repositories: results.flat(),
    failures: [...holders.failures, ...failures],
    path: directoryAfter(invocation, root),
  };
}

/** The repositories that have the branch, in the manifest's order. */
export async function holdersOf(
  invocation: Invocation,
  root: string,
  branch: string,
): Promise<RepositoryResults<Holder>> {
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

/** The current directory, or the top of the workspace if the command has removed that. */
export function directoryAfter({ host }: Invocation, root: string): string {
  return statOf(host.cwd) ? host.cwd : root;
}
