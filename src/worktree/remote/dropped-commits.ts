// A forced push may have taken commits off a shared branch for a reason, such as a leaked key.
import { Failure } from '../../core/failure.ts';
import { listed, plural, shellQuote, strong } from '../../core/text.ts';
import { isAncestor } from '../../git/history/ancestry.ts';
import { type CommitRange, subjectsBetween } from '../../git/history/ranges.ts';
import { lastDropped } from '../../git/history/rewritten-commits.ts';
import { counterpartOf, remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';

/** Refuses commits of `branch` that a forced push has taken off the remote's copy of `target`. */
export async function refuseDroppedCommits(
  repo: Repository,
  { branch, target }: { branch: string; target: string },
  { start, tip }: CommitRange,
): Promise<void> {
  const remote = counterpartOf(repo.config, target);
  const dropped = remote && start !== tip && (await lastDropped(repo.git, remote.ref, tip));
  if (!dropped || (await isAncestor(repo.git, dropped, start))) return;
  const subjects = await subjectsBetween(repo.git, start, dropped);
  const commits = plural(subjects.length, 'commit');
  const message = `${strong(branch)} has ${commits} that ${remoteName(remote)} has dropped: ${listed(subjects, 3)}`;
  const where = (await repo.worktreeOf(branch))?.path ?? repo.root;
  const drop = `git -C ${shellQuote(where)} rebase --onto ${start} ${dropped} ${shellQuote(branch)}`;
  throw new Failure('foreign_changes', message, {
    hint: `To land them all the same, merge with --force. To drop them here too, run ${drop}`,
  });
}
