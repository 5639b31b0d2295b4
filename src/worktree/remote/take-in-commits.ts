import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { type RemoteBranch, remoteName } from '../../git/remotes/remotes.ts';
import type { Operation } from '../../state/journal.ts';
import type { LockedContext } from '../branch/lock.ts';
import { checkMove, type Move, moveBranch } from '../branch/update-tip.ts';

/** Brings a branch and its files forward to its copy on a remote. */
export async function fastForwardTo(
  context: LockedContext,
  operation: Operation,
  copy: RemoteBranch,
  move: Move,
): Promise<void> {
  const { repo, report } = context;
  const { branch, from, to } = move;
  await checkMove(repo, move, `Updating ${branch}`);
  const step = operation.record({ kind: 'branch', branch, before: from, after: to, onto: to });
  if (!(await moveBranch(context, move, 'forward'))) {
    operation.forget(step);
    throw new Failure('diverged', `${strong(branch)} has just moved`, { hint: 'Run the same command again' });
  }
  report.done(`Brought ${strong(branch)} up to ${remoteName(copy)}`);
}
