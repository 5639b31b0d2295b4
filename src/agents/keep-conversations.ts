import type { Context } from '../context/context.ts';
import { toFailure } from '../core/failure.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { PROGRAMS } from './known.ts';

/**
 * Before a worktree is moved or removed, makes its agents' conversations reachable from `destination`. No conversation
 * is changed, and a failure is only a warning.
 */
export async function keepConversations(context: Context, worktree: Worktree, destination: string): Promise<void> {
  const { host, report } = context;
  for (const [name, program] of Object.entries(PROGRAMS)) {
    try {
      const news = program.keepConversations?.(host, worktree, destination);
      if (news) report.info(news);
    } catch (error) {
      const hint = 'They are still filed under the old path';
      report.warn(`Could not keep ${name}'s conversations: ${toFailure(error).message}`, hint);
    }
  }
}
