import type { Context } from '../context/context.ts';
import { isInside, statOf } from '../core/files.ts';
import { homeOf } from './locate.ts';
import { trashRoot } from './trash/trash.ts';

/**
 * Notes where the user stands. The function that it returns gives that directory while it exists, and otherwise
 * `refuge` or the main worktree.
 */
export async function standing({ repo, host }: Context): Promise<(refuge?: string) => Promise<string>> {
  const top = (await repo.currentWorktree())?.path;
  return async (refuge) => {
    if (statOf(host.cwd) && !isInside(host.cwd, trashRoot(repo))) return host.cwd;
    return top && statOf(top) ? top : (refuge ?? homeOf(repo));
  };
}
