import type { Worktree } from '../git/worktrees.ts';
import type { Context } from '../state/context.ts';
import { allocatePort } from './ports.ts';

/** Gives a new worktree what a checkout lacks. */
export async function furnishWorktree(context: Context, worktree: Worktree): Promise<void> {
  await allocatePort(context, worktree);
}
