import type { HookType } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { HookScope } from '../run/variables.ts';
import { type Hooks, prepareHooks } from './hooks.ts';

/**
 * As `prepareHooks`, for an operation that also removes the worktree. If that is the current worktree, the user is
 * moved to `destination`, or else to the main worktree, so `post-switch` runs there after `post-remove`.
 */
export async function prepareRemovalHooks(
  context: Context,
  otherTypes: readonly HookType[],
  scope: HookScope,
  destination?: Worktree,
): Promise<Hooks> {
  const { repo } = context;
  const hooks = await prepareHooks(context, [...otherTypes, 'pre-remove', 'post-remove'], scope);
  const isHere = repo.currentPath === scope.path;
  const home = isHere ? (destination ?? (await repo.primaryWorktree())) : undefined;
  if (!home) return hooks;
  const arrival = await prepareHooks(context, ['post-switch'], { ...home, base: scope.branch });
  const run: Hooks['run'] = async (type, cwd, commit) => {
    await hooks.run(type, cwd, commit);
    if (type === 'post-remove') await arrival.run('post-switch', home.path);
  };
  return { ...hooks, run };
}
