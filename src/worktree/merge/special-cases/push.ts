// `--push`: the target's new tip is pushed before the local target moves.

import { Failure } from '../../../core/failure.ts';
import { listed, plural, strong } from '../../../core/text.ts';
import { subjectsBetween } from '../../../git/history/ranges.ts';
import { push } from '../../../git/remotes/push.ts';
import { remoteName } from '../../../git/remotes/remotes.ts';
import type { Sha } from '../../../git/run.ts';
import { refuseDroppedCommits } from '../../remote/dropped-commits.ts';
import { fetchTarget, type Tips } from '../read-tips.ts';
import type { Merge } from '../running-merge.ts';

/** Pushes from the branch's worktree, so that git's `pre-push` hook sees the files that are pushed. */
export async function pushTarget(
  merge: Merge,
  { commit, onto, fetched }: Pick<Tips, 'onto' | 'fetched'> & { commit: Sha },
): Promise<{ kind: 'pushed' | 'not-needed' } | { kind: 'target-moved' }> {
  const { repo, report } = merge.context;
  const { branch, choices, remote, target } = merge.plan;
  if (!choices.push || !remote || commit === fetched) return { kind: 'not-needed' };
  if (fetched && !choices.force) {
    await refuseDroppedCommits(repo, { branch: target, target }, { start: fetched, tip: onto });
    await refuseDroppedCommits(repo, { branch, target }, { start: onto, tip: commit });
  }
  const unpushed = fetched && fetched !== onto ? await subjectsBetween(repo.git, fetched, onto) : [];
  if (unpushed.length > 0)
    report.info(`The push includes ${plural(unpushed.length, 'commit')} of ${target}: ${listed(unpushed, 3)}`);
  const worktree = commit === onto ? await repo.worktreeOf(target) : merge.worktree;
  const name = strong(remoteName(remote));
  const { status, stderr } = await report.during(`Pushing to ${name}`, () =>
    push(repo, { source: commit, destination: remote, worktree }),
  );
  if (status === 0) {
    report.done(`Pushed to ${name}`);
    return { kind: 'pushed' };
  }
  if ((await fetchTarget(merge.context, merge.plan)) !== fetched) return { kind: 'target-moved' };
  const hint =
    'Fix what git reports and run the same command again, or open a pull request with git worktree-finish --pr';
  throw new Failure('push_failed', `The push to ${name} failed, so nothing has landed:\n${stderr.trim()}`, { hint });
}
