import type { Context } from '../context/context.ts';
import { isInside, statOf } from '../core/files.ts';
import { primaryDirectory } from './locate.ts';
import { trashRoot } from './trash/trash.ts';

/**
 * Call this before a command that may remove the current directory. The returned function says where the user's shell
 * should be afterwards: the current directory if it still exists, else the top of its worktree if that exists, else
 * `fallbackDirectory`, else the primary worktree.
 */
export function trackCurrentDirectory({ repo, host }: Context): (fallbackDirectory?: string) => Promise<string> {
  const top = repo.currentPath;
  return async (fallbackDirectory) => {
    if (statOf(host.cwd) && !isInside(host.cwd, trashRoot(repo))) return host.cwd;
    return top && statOf(top) ? top : (fallbackDirectory ?? primaryDirectory(repo));
  };
}
