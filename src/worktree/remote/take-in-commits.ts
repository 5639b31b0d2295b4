// Takes in the commits that others have pushed to a branch.

import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { type RemoteBranch, remoteName } from '../../git/remotes/remotes.ts';
import type { Sha } from '../../git/run.ts';
import type { Operation } from '../../state/journal.ts';
import type { LockedContext } from '../branch/lock.ts';
import { requireUpdatable, type TipUpdate, updateTipAsStep } from '../branch/update-tip.ts';
import { compareWithTeammates, lackingFailure } from './compare.ts';

/**
 * Fast-forwards a branch to what teammates have pushed to it, as of the last fetch, and returns its tip. Throws if both
 * sides have new commits. The branch stays where it is while `isInUse` says that its worktree is in use.
 */
export async function takeInTeammates(
  context: LockedContext,
  operation: Operation,
  copy: RemoteBranch,
  { tip, isInUse }: { tip: Sha; isInUse?: () => boolean },
): Promise<Sha> {
  const comparison = await compareWithTeammates(context.repo, tip, copy);
  if (comparison.kind === 'diverged') throw await lackingFailure(context.repo, copy, comparison);
  if (comparison.kind !== 'behind' || isInUse?.()) return tip;
  await fastForwardTo(context, operation, copy, { branch: copy.branch, from: tip, to: comparison.theirs });
  return comparison.theirs;
}

/** Brings a branch and its files forward to its copy on a remote. */
export async function fastForwardTo(
  context: LockedContext,
  operation: Operation,
  copy: RemoteBranch,
  update: TipUpdate,
): Promise<void> {
  const { branch, to } = update;
  await requireUpdatable(context, update, `Updating ${branch}`);
  const outcome = await updateTipAsStep(context, operation, { ...update, onto: to }, 'fast-forward');
  if (outcome.kind === 'moved-meanwhile')
    throw new Failure('diverged', `${strong(branch)} has just moved`, { hint: 'Run the same command again' });
  context.report.done(`Brought ${strong(branch)} up to ${remoteName(copy)}`);
}
