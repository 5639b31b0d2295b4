import type { WorkspaceBuildResult } from '../../api/workspace.ts';
import type { Invocation } from '../../context/context.ts';
import { enterWorktree } from '../../worktree/create/switch-or-create.ts';
import { isReady } from '../../worktree/guards.ts';
import { forEachRepository, openRepository, type RepositoryResults } from '../each-repository.ts';
import type { ManifestEntry } from '../manifest/manifest.ts';

type MadeWorktree = WorkspaceBuildResult['worktrees'][number];

/**
 * Makes each worktree that the manifest lists for these repositories and that is missing, as `git worktree-create`
 * does.
 */
export async function makeListedWorktrees(
  invocation: Invocation,
  root: string,
  entries: readonly ManifestEntry[],
): Promise<RepositoryResults<MadeWorktree>> {
  const wanted = entries.flatMap((entry) => entry.worktrees.map((listed) => ({ ...entry, listed })));
  const { results, failures } = await forEachRepository(invocation, root, wanted, async (entry, invocation) => {
    const { branch, base, description } = entry.listed;
    const context = await openRepository(invocation, root, entry);
    if (isReady(await context.repo.worktreeOf(branch))) return [];
    const { result } = await enterWorktree(context, { branch, base, create: true, purpose: { description } });
    return [{ name: entry.name, branch, path: result.path }];
  });
  return { results: results.flat(), failures };
}
