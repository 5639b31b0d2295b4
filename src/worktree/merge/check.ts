// Step 5: run the `pre-merge` hooks on the very commit that will land.

import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { writeCommit } from '../../git/commits/make-commit.ts';
import { readRealStatus } from '../../git/index/phantom-changes.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import type { Sha } from '../../git/run.ts';
import { prepareLanding } from '../branch/update-tip.ts';
import { refuseChanged } from '../rebase/rebase.ts';
import { mergeCommitMessage } from './plan.ts';
import type { Rebased } from './rebase.ts';
import type { LockedMerge, Merge } from './running-merge.ts';

export interface Checked {
  kind: 'checked';
  rebased: Rebased;
  /** The commit that the target will move to. */
  commit: Sha;
}

export async function checkRebased(merge: LockedMerge, rebased: Rebased): Promise<Checked> {
  const { context, plan, hooks, caller } = merge;
  const commit = await commitToLand(merge, rebased);
  if (rebased.commits > 0 && (hooks.has('pre-merge') || caller.beforeLanding)) {
    // `land` looks again, but files that are in the way should be named before the slow checks run.
    const update = { branch: plan.target, from: rebased.targetTip, to: commit };
    await prepareLanding(context, update, `Merging ${plan.branch}`);
  }
  await runChecks(merge, rebased, commit);
  await caller.beforeLanding?.();
  return { kind: 'checked', rebased, commit };
}

/** The rebased tip, or under `--no-ff` a new merge commit with the same files. */
async function commitToLand({ context, plan, worktree }: Merge, { tip, onto, commits }: Rebased): Promise<Sha> {
  if (commits === 0 || !worktree) return onto;
  const message = mergeCommitMessage(plan);
  if (message === undefined) return tip;
  return writeCommit(context.repo, worktree, { like: tip, parents: [onto, tip], message });
}

/** Throws if a check fails, or if the worktree no longer holds what was checked. */
export async function runChecks(
  { context: { repo }, plan: { branch }, worktree, hooks }: LockedMerge,
  { tip, commits }: Rebased,
  commit: Sha,
): Promise<void> {
  if (!worktree || commits === 0 || !hooks.has('pre-merge')) return;
  const git = repo.at(worktree);
  const ref = `refs/heads/${branch}`;
  refuseChanged(worktree, await readRealStatus(repo, worktree, { untracked: 'no' }), 'since it was committed');
  // While the checks run, the branch stands on the merge commit, so that HEAD is the commit that lands.
  if (commit !== tip) await updateRefs(git, [{ ref, to: commit, expect: tip }], 'worktree-llm: check');
  let moved: boolean;
  try {
    await hooks.run('pre-merge', worktree.path);
  } finally {
    moved = (await repo.branchTip(branch)) !== commit;
    if (commit !== tip && !moved) await updateRefs(git, [{ ref, to: tip, expect: commit }], 'worktree-llm: checked');
  }
  if (moved) {
    const hint = 'To check and land it as it is now, run the same command again';
    throw new Failure('dirty', `${strong(branch)} moved while its checks ran, so nothing has landed`, { hint });
  }
  refuseChanged(worktree, await readRealStatus(repo, worktree, { untracked: 'no' }), 'while its checks ran');
}
