import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { type RemoteBranch, remoteName } from '../../git/remotes/remotes.ts';
import type { Operation } from '../../state/journal.ts';
import type { LockedContext } from '../branch/lock.ts';
import { checkTipUpdate, type TipUpdate, updateTipAsStep } from '../branch/update-tip.ts';

/** Brings a branch and its files forward to its copy on a remote. */
export async function fastForwardTo(
  context: LockedContext,
  operation: Operation,
  copy: RemoteBranch,
  update: TipUpdate,
): Promise<void> {
  const { branch, to } = update;
  await checkTipUpdate(context, update, `Updating ${branch}`);
  const outcome = await updateTipAsStep(context, operation, { ...update, onto: to }, 'forward');
  if (outcome.kind === 'moved-meanwhile')
    throw new Failure('diverged', `${strong(branch)} has just moved`, { hint: 'Run the same command again' });
  context.report.done(`Brought ${strong(branch)} up to ${remoteName(copy)}`);
}
