// `git worktree-merge <branch>...`
import { setImmediate as nextTick } from 'node:timers/promises';
import type { MergeResult, Refusal, SeveralMergesResult } from '../../../api/worktree.ts';
import type { Context } from '../../../context/context.ts';
import { nameOf } from '../../../git/worktrees/worktrees.ts';
import { trackCurrentDirectory } from '../../directory-after.ts';
import { refusalOf } from '../../guards.ts';
import { locateExisting } from '../../locate.ts';
import { type MergeOptions, mergeWorktree } from '../merge.ts';

/** Lands the branches in that order. One that fails does not stop the others, but an unknown name stops all at once. */
export async function mergeSeveral(
  context: Context,
  names: readonly string[],
  options: MergeOptions,
): Promise<SeveralMergesResult> {
  const directoryAfter = await trackCurrentDirectory(context);
  const located = await Promise.all(names.map((name) => locateExisting(context, name)));
  const branches = new Set(located.map(({ branch, worktree }) => (worktree ? nameOf(worktree) : branch)));
  const sharesChecks = context.settings.get('mergeBatch') > 1 && options.conflict !== 'resolve';

  // To share checks, every merge is brought up to the queue first, and then all are let in, in order.
  const atQueue: (() => void)[] = [];
  const merges: Promise<MergeResult | Refusal>[] = [];
  for (const branch of branches) {
    if (context.host.signal.aborted) break;
    await new Promise<void>((next) => {
      let admitted: Promise<void> | undefined;
      const beforeQueue = (): Promise<void> => {
        admitted ??= new Promise((admit) => atQueue.push(admit));
        next();
        return admitted;
      };
      const merge = mergeWorktree(context, { ...options, branch, beforeQueue: sharesChecks ? beforeQueue : undefined });
      const outcome = merge.catch((error) => refusalOf(context, branch, error));
      merges.push(outcome);
      outcome.then(
        () => next(),
        () => next(),
      );
    });
  }
  for (const admit of atQueue) {
    admit();
    await nextTick();
  }
  await Promise.allSettled(merges);
  context.host.signal.throwIfAborted();
  const outcomes = await Promise.all(merges);
  const path = await directoryAfter();
  return {
    merged: outcomes.flatMap((outcome) => ('status' in outcome ? { ...outcome, path } : [])),
    failed: outcomes.flatMap((outcome) => ('code' in outcome ? outcome : [])),
    path,
  };
}
