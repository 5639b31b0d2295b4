import type { Context } from '../context/context.ts';
import { isInside, statOf } from '../core/files.ts';
import { primaryDirectory } from './locate.ts';
import { trashRoot } from './trash/trash.ts';

/**
 * Call this before a command that may remove the current directory. The returned function says where the user's shell
 * should be afterwards: in the first that still exists of the current directory, the top of its worktree,
 * `fallbackDirectory` and the primary worktree.
 */
export function trackCurrentDirectory({ repo, host }: Context): (fallbackDirectory?: string) => Promise<string> {
  const top = repo.currentPath;
  return async (fallbackDirectory) => {
    if (statOf(host.cwd) && !isInside(host.cwd, trashRoot(repo))) return host.cwd;
    return top && statOf(top) ? top : (fallbackDirectory ?? primaryDirectory(repo));
  };
}
