// Pushes a branch under its own name, for `git worktree-finish`.

import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { setBranchConfig, trackingConfig } from '../../git/refs/branch-config.ts';
import { isLongLived } from '../../git/refs/long-lived.ts';
import { push } from '../../git/remotes/push.ts';
import { counterpartOf, type RemoteBranch, remoteName } from '../../git/remotes/remotes.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Operation } from '../../state/journal.ts';
import { baseOf } from '../../state/records.ts';
import type { LockedContext } from '../branch/lock.ts';
import { mergedStateOf } from '../branch/merged.ts';
import { compareWithRemote, lackingFailure, relationOf, unrelatedFailure } from './compare.ts';
import { fetchBranches } from './fetch.ts';
import { deletedOnRemote, isDeletedOnRemote } from './merged-and-deleted.ts';
import { localAndRemoteTips } from './remote-tips.ts';
import { fastForwardTo } from './take-in-commits.ts';

/** `replacing` is the remote's tip, if the push must be forced over earlier forms of the branch's commits. */
type PushPlan = { kind: 'merged' } | { kind: 'push'; replacing?: Sha };

/**
 * Fetches a branch, and fast-forwards it to any commits that someone has added on top. A failed fetch or fast-forward
 * is tolerated here, so that the user's work still gets committed.
 */
export async function fetchAndTakeIn(
  context: LockedContext,
  operation: Operation,
  copy: RemoteBranch,
): Promise<{ isFetched: boolean }> {
  const { repo } = context;
  const { branch } = copy;
  const baseCopy = counterpartOf(repo.config, await baseOf(repo, branch));
  const failure = await fetchBranches(context, baseCopy ? [copy, baseCopy] : [copy]).catch(tolerate);
  const tip = await repo.branchTip(branch);
  const comparison = tip && (await compareWithRemote(repo, tip, copy));
  if (comparison && comparison.kind === 'behind' && (await relationOf(repo, tip, copy)) !== 'unrelated')
    await fastForwardTo(context, operation, copy, { branch, from: tip, to: comparison.theirs }).catch(tolerate);
  return { isFetched: !failure };
}

/**
 * Refuses a push that would erase a commit from the remote, add to someone else's branch of the same name, or bring
 * back a branch that was merged and deleted there.
 */
export async function planPush(
  { repo }: Context,
  copy: RemoteBranch,
  { tip, isFetched }: { tip: Sha; isFetched: boolean },
): Promise<PushPlan> {
  const { branch } = copy;
  const isUpstream = repo.config.upstream(branch)?.ref === copy.ref;
  if (await isDeletedOnRemote(repo, branch, { isFetched: isFetched && isUpstream })) {
    const targets = await localAndRemoteTips(repo, await baseOf(repo, branch));
    const state = await mergedStateOf(repo, { branch, tip, targets: targets.toReversed(), isDeleted: true });
    if (state === 'merged') return { kind: 'merged' };
    if (state === 'merged-with-edits') throw deletedOnRemote(branch);
  }
  const comparison = await compareWithRemote(repo, tip, copy);
  const hasOthersCommits = comparison.kind === 'behind' || comparison.kind === 'diverged';
  if (hasOthersCommits && (await relationOf(repo, tip, copy)) === 'unrelated') throw await unrelatedFailure(repo, copy);
  if (comparison.kind === 'diverged' || comparison.kind === 'removed-here')
    throw await lackingFailure(repo, copy, comparison);
  return {
    kind: 'push',
    replacing: comparison.kind === 'rewritten' && !isLongLived(branch) ? comparison.theirs : undefined,
  };
}

/** The first push makes the remote's branch the upstream. */
export async function pushBranch(
  context: Context,
  copy: RemoteBranch,
  worktree: Worktree | undefined,
  replacing?: Sha,
): Promise<void> {
  const { repo, report } = context;
  const { remote, branch } = copy;
  const name = strong(remoteName(copy));
  const { status, stdout, stderr } = await report.during(`Pushing to ${name}`, () =>
    push(repo, { source: `refs/heads/${branch}`, destination: copy, worktree, replacing }),
  );
  if (status !== 0) {
    const message = `The work is committed, but the push to ${name} failed:\n${(stdout + stderr).trim()}`;
    throw new Failure('push_failed', message, { hint: 'Fix what git reports, then run the same command again' });
  }
  if (!repo.config.get(`branch.${branch}.remote`))
    await setBranchConfig(repo.git, branch, trackingConfig(remote, branch));
  report.done(`Pushed to ${name}${replacing ? ', in place of the earlier form of its commits' : ''}`);
}
