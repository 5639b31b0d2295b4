import type { MergeResult } from '../../../api/worktree.ts';
import type { Context } from '../../../context/context.ts';
import { strong } from '../../../core/text.ts';
import type { Worktree } from '../../../git/worktrees/worktrees.ts';
import { runOperation } from '../../../state/journal.ts';
import { withBranches } from '../../branch/lock.ts';
import type { PausedRebase } from '../../rebase/paused-rebase.ts';
import { abandonRebaseAndSquash } from '../../rebase/resume-and-abandon.ts';
import { NOTHING_DONE } from '../tidy.ts';

export function abortMerge(context: Context, worktree: Worktree, paused: PausedRebase): Promise<MergeResult> {
  const { branch, target } = paused;
  const about = { kind: 'merge' as const, branches: [branch], resume: paused.operation };
  return runOperation(context.repo, about, async (operation) => {
    await withBranches(context, [branch], branch, (locked) =>
      abandonRebaseAndSquash(locked, operation, worktree, paused),
    );
    context.report.done(`Gave up the merge; ${strong(branch)} has all its work, committed`);
    return { status: 'aborted', branch, target, ...NOTHING_DONE, path: context.host.cwd, operation: operation.id };
  });
}
