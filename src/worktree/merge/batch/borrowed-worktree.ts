// A batch is combined and checked in the worktree of its first merge. That worktree returns to its branch however the
// batch ends. After a crash, the next command returns it.

import { tolerate } from '../../../core/failure.ts';
import { changedPaths } from '../../../git/diff/changed-paths.ts';
import { readRealStatus } from '../../../git/index/phantom-changes.ts';
import type { StatusEntry } from '../../../git/index/status.ts';
import { ScratchRebase } from '../../../git/rebase/scratch-rebase.ts';
import type { Sha } from '../../../git/run.ts';
import type { Worktree } from '../../../git/worktrees/worktrees.ts';
import { refuseOverlap } from '../../branch/overwrite-check.ts';
import { changedMeanwhile } from '../../guards.ts';
import { clearPaused, writePaused } from '../../rebase/paused-rebase.ts';
import { refuseChanged } from '../../rebase/rebase.ts';
import { abandonRebase } from '../../rebase/resume-and-abandon.ts';
import { withSubmodules } from '../../submodules.ts';
import type { Tips } from '../read-tips.ts';
import type { LockedMerge } from '../running-merge.ts';

export interface BorrowedWorktree {
  worktree: Worktree;
  /** As `ScratchRebase.replay`, with the submodules. `paths` are the files that the commits write. */
  replay(base: Sha, commits?: readonly Sha[], paths?: readonly string[]): ReturnType<ScratchRebase['replay']>;
  /** Checks a commit out and runs the checks. Throws if anything changes the worktree meanwhile. */
  passesChecks(commit: Sha): Promise<boolean>;
}

export async function borrowWorktree<T>(
  { context, operation, plan, hooks }: LockedMerge,
  worktree: Worktree,
  { tip, onto }: Tips,
  work: (borrowed: BorrowedWorktree) => Promise<T>,
): Promise<T> {
  const { repo } = context;
  const { branch, target } = plan;
  const git = repo.at(worktree);
  const paused = { command: 'merge' as const, operation: operation.entry.id, branch, target, onto };
  /** Where the batch has left HEAD. */
  let head = tip;
  const requireUntouched = async (when: string): Promise<StatusEntry[]> => {
    const status = await readRealStatus(repo, worktree, { ignored: true });
    refuseChanged(worktree, status, when);
    if ((await repo.reread(worktree)).head !== head) throw changedMeanwhile(worktree);
    return status;
  };
  await requireUntouched('since it was committed');

  // Stored as for any rebase of a merge, so that `recoverRebase` can clean up after a crash.
  writePaused(worktree, paused);
  let rebase: ScratchRebase | undefined;
  try {
    const started = await ScratchRebase.start(git, branch, tip);
    rebase = started;
    const replay: BorrowedWorktree['replay'] = async (base, commits = [], paths = []) => {
      if (base === head && commits.length === 0) return { kind: 'done', tip: head };
      const [status, between] = await Promise.all([
        requireUntouched('during the batch'),
        changedPaths(git, head, base),
      ]);
      refuseOverlap(worktree, status, [...between, ...paths], 'The batch');
      const outcome = await withSubmodules(context, worktree, () => started.replay(base, commits));
      head = outcome.kind === 'done' ? outcome.tip : base;
      return outcome;
    };
    const passesChecks = async (commit: Sha): Promise<boolean> => {
      await replay(commit);
      const failure = await hooks.run('pre-merge', worktree.path).catch(tolerate);
      await requireUntouched('while its checks ran');
      return !failure;
    };
    return await work({ worktree, replay, passesChecks });
  } finally {
    const untouched = (await repo.reread(worktree)).head === head ? rebase : undefined;
    const hasEnded = untouched && (await withSubmodules(context, worktree, () => untouched.end()));
    if (hasEnded) clearPaused(worktree);
    // Someone has worked here meanwhile. Their edits, and any commits after `firstStop`, are kept in the trash.
    else await abandonRebase(context, operation, worktree, { ...paused, firstStop: head });
  }
}
