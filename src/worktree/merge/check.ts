// Step 5: run the `pre-merge` hooks on the very commit that will land.
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { readRealStatus } from '../../git/index/phantom-changes.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import type { Sha } from '../../git/run.ts';
import { refuseChanged } from '../rebase/rebase.ts';
import type { Rebased } from './rebase.ts';
import type { Merge } from './start.ts';

/**
 * Throws if a check fails, or if the worktree no longer holds what was checked. `commit` is the branch's tip, or a
 * merge commit with the same files.
 */
export async function runChecks(
  { context: { repo }, plan: { branch }, worktree, hooks }: Merge,
  { tip, commits }: Rebased,
  commit: Sha,
): Promise<{ kind: 'passed' | 'none' }> {
  if (!worktree || commits === 0 || !hooks.has('pre-merge')) return { kind: 'none' };
  const git = repo.at(worktree);
  const ref = `refs/heads/${branch}`;
  refuseChanged(worktree, await readRealStatus(repo, worktree, { untracked: 'no' }), 'since it was committed');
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
  return { kind: 'passed' };
}
