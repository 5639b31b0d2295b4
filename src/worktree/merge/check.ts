import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { readStatus } from '../../git/index/status.ts';
import { updateRefs } from '../../git/refs/refs.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Hooks } from '../../project/hooks/hooks.ts';
import { refuseChanged } from '../rebase/rebase.ts';

/** Runs the `pre-merge` hooks with `commit` checked out, and sees that it is still what they passed. */
export async function runGate(
  repo: Repository,
  hooks: Hooks,
  worktree: Worktree,
  { branch, tip, commit }: { branch: string; tip: Sha; commit: Sha },
): Promise<void> {
  const git = repo.at(worktree);
  const ref = `refs/heads/${branch}`;
  refuseChanged(worktree, await readStatus(git, { untracked: 'no' }), 'since it was committed');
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
  refuseChanged(worktree, await readStatus(git, { untracked: 'no' }), 'while its checks ran');
}
