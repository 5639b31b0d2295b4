import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';

/** What the user asked of a merge. The choices are stored at a conflict, so that `--continue` does the same. */
export interface MergeChoices {
  into?: string;
  squash?: boolean;
  noFastForward?: boolean;
  message?: string;
  keep?: boolean;
  deleteBranch?: boolean;
  push?: boolean;
  force?: boolean;
}

/** What was typed wins over what a paused merge stored, and both win over the settings. */
export function settleChoices({ settings }: Context, typed: MergeChoices, stored: MergeChoices = {}): MergeChoices {
  if (typed.keep && typed.deleteBranch) {
    throw new Failure('usage', '--keep and --delete-branch cannot be combined', { hint: 'Leave one out' });
  }
  const keep = typed.keep ?? ((stored.keep ?? settings.get('keep')) && !typed.deleteBranch);
  return {
    into: typed.into ?? stored.into,
    squash: typed.squash ?? stored.squash ?? settings.get('squash'),
    noFastForward: typed.noFastForward ?? stored.noFastForward ?? !settings.get('fastForward'),
    message: typed.message ?? stored.message,
    keep,
    deleteBranch: !keep && (typed.deleteBranch ?? stored.deleteBranch ?? settings.get('deleteBranch')),
    push: typed.push ?? stored.push,
    force: typed.force ?? stored.force,
  };
}
