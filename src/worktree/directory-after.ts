import type { Context } from '../context/context.ts';
import { isInside, statOf } from '../core/files.ts';
import { primaryDirectory } from './locate.ts';
import { trashRoot } from './trash/trash.ts';

/**
 * Call this before a command that may remove the current directory. The function that it returns gives that directory
 * while it exists, and otherwise `fallbackDirectory` or the main worktree.
 */
export async function trackCurrentDirectory({
  repo,
  host,
}: Context): Promise<(fallbackDirectory?: string) => Promise<string>> {
  const top = (await repo.currentWorktree())?.path;
  return async (fallbackDirectory) => {
    if (statOf(host.cwd) && !isInside(host.cwd, trashRoot(repo))) return host.cwd;
    return top && statOf(top) ? top : (fallbackDirectory ?? primaryDirectory(repo));
  };
}
