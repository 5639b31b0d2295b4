// `git worktree-merge <branch>...`

import { setImmediate as nextTick } from 'node:timers/promises';
import type { MergeResult, Refusal, SeveralMergesResult } from '../../../api/worktree.ts';
import type { Context } from '../../../context/context.ts';
import { trackCurrentDirectory } from '../../directory-after.ts';
import { refusalOf } from '../../guards.ts';
import { locateExisting, nameOfLocated } from '../../locate.ts';
import { type MergeOptions, mergeWorktree } from '../merge.ts';

interface StartedMerge {
  outcome: Promise<MergeResult | Refusal>;
  /** Settles when the merge has committed its work. The merge then waits for `admit` before it joins the queue. */
  atQueue: Promise<void>;
  admit: () => void;
}

/** Lands the branches in order. A merge that fails does not stop the others, but an unknown name stops them all. */
export async function mergeSeveral(
  context: Context,
  names: readonly string[],
  options: MergeOptions,
): Promise<SeveralMergesResult> {
  const directoryAfter = trackCurrentDirectory(context);
  const located = await Promise.all(names.map((name) => locateExisting(context, name)));
  const branches = new Set(located.map(nameOfLocated));
  const sharesChecks = context.settings.get('mergeBatch') > 1 && options.conflict !== 'resolve';

  // To share checks, every merge first commits its work, and then they all join the queue, in order.
  const merges: StartedMerge[] = [];
  for (const branch of branches) {
    if (context.host.signal.aborted) break;
    const merge = startOne(context, { ...options, branch }, sharesChecks);
    merges.push(merge);
    await Promise.race([merge.atQueue, Promise.allSettled([merge.outcome])]);
  }
  for (const { admit } of merges) {
    admit();
    await nextTick();
  }
  await Promise.allSettled(merges.map(({ outcome }) => outcome));
  context.host.signal.throwIfAborted();
  const outcomes = await Promise.all(merges.map(({ outcome }) => outcome));
  const path = await directoryAfter();
  return {
    merged: outcomes.flatMap((outcome) => ('status' in outcome ? { ...outcome, path } : [])),
    failed: outcomes.flatMap((outcome) => ('code' in outcome ? outcome : [])),
    path,
  };
}

function startOne(context: Context, options: MergeOptions & { branch: string }, stopsAtQueue: boolean): StartedMerge {
  const [arrival, admission] = [withResolvers(), withResolvers()];
  const stop = (): Promise<void> => {
    arrival.resolve();
    return admission.promise;
  };
  const merge = mergeWorktree(context, { ...options, beforeQueue: stopsAtQueue ? stop : undefined });
  const outcome = merge.then(({ result }) => result).catch((error) => refusalOf(context, options.branch, error));
  return { outcome, atQueue: arrival.promise, admit: admission.resolve };
}

/** `Promise.withResolvers`, which Node 20 lacks. */
function withResolvers(): { promise: Promise<void>; resolve: () => void } {
  let resolve = (): void => {};
  const promise = new Promise<void>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
