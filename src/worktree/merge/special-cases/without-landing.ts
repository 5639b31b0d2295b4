// For an unattended run that leaves the merge to the user.

import type { Context } from '../../../context/context.ts';
import { runChecks } from '../check.ts';
import { commitWork } from '../commit.ts';
import { findMerge } from '../find-merge.ts';
import { type MergeOptions, runMerge } from '../merge.ts';
import { planMerge } from '../plan.ts';
import { readTips } from '../read-tips.ts';
import { rebaseOnTarget } from '../rebase.ts';
import { withOwnBranch } from '../running-merge.ts';

interface Ready {
  kind: 'ready';
  /** How many commits would land. */
  commits: number;
}

/** Commits, rebases and checks as a merge would, but joins no queue and lands nothing. */
export async function readyToMerge(context: Context, options: MergeOptions): Promise<Ready> {
  const { located, paused } = await findMerge(context, options.branch, options.conflict);
  const plan = await planMerge(context, located, { ...options, keep: true }, paused);
  if (plan.kind === 'default-branch') return { kind: 'ready', commits: 0 };

  return runMerge<Ready>(context, plan, options, async (merge) => {
    const committed = await commitWork(merge);
    if (committed.kind === 'conflict') return committed;
    return withOwnBranch(merge, async (locked) => {
      const rebased = await rebaseOnTarget(locked, await readTips(context.repo, locked.plan));
      if (rebased.kind === 'conflict') return rebased;
      await runChecks(locked, rebased, rebased.tip);
      return { kind: 'ready', commits: rebased.commits };
    });
  });
}
