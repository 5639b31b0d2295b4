// The two halves of `--push`: fetch the target before the rebase, and push the new tip before the local target moves.

import { Failure } from '../../../core/failure.ts';
import { listed, plural, strong } from '../../../core/text.ts';
import { subjectsBetween } from '../../../git/history/ranges.ts';
import { push } from '../../../git/remotes/push.ts';
import { remoteName } from '../../../git/remotes/remotes.ts';
import type { Sha } from '../../../git/run.ts';
import { refuseDroppedCommits } from '../../remote/dropped-commits.ts';
import { fetchBranches } from '../../remote/fetch.ts';
import { deletedOnRemote, isDeletedOnRemote } from '../../remote/merged-and-deleted.ts';
import { readTips, type Tips } from '../read-tips.ts';
import type { Merge } from '../running-merge.ts';

/** The tips for a landing. Under `--push`, the target is fetched first. */
export async function readFreshTips(merge: Merge): Promise<Tips> {
  return readTips(merge.context.repo, merge.plan, await fetchTarget(merge));
}

/** The target's tip on its remote. Undefined without `--push`, or if the remote has no such branch yet. */
async function fetchTarget({ context, plan: { choices, remote, target } }: Merge): Promise<Sha | undefined> {
  if (!choices.push || !remote) return undefined;
  await fetchBranches(context, [remote]);
  if (await isDeletedOnRemote(context.repo, target, true)) throw deletedOnRemote(target);
  return context.repo.refs.resolve(remote.ref);
}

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
  if ((await fetchTarget(merge)) !== fetched) return { kind: 'target-moved' };
  const hint =
    'Fix what git reports and run the same command again, or open a pull request with git worktree-finish --pr';
  throw new Failure('push_failed', `The push to ${name} failed, so nothing has landed:\n${stderr.trim()}`, { hint });
}
