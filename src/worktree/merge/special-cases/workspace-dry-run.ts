// For a merge of several repositories, which must know that each can land before the first does.

import type { Context } from '../../../context/context.ts';
import { Failure } from '../../../core/failure.ts';
import { listed, shellQuote, strong } from '../../../core/text.ts';
import { trialMerge } from '../../../git/history/trial-merges.ts';
import { readStatus, refuseUnmerged } from '../../../git/index/status.ts';
import { withScratchStore } from '../../../git/objects/scratch-store.ts';
import { ownCommitsStart } from '../../branch/own-commits.ts';
import { requireSettled } from '../../guards.ts';
import { locateExisting } from '../../locate.ts';
import type { MergeChoices } from '../choices.ts';
import { planMerge } from '../plan.ts';
import { readTips } from '../read-tips.ts';

/** Changes nothing, and throws what the merge would meet: a refusal, or a conflict, uncommitted work included. */
export async function dryRunMerge(context: Context, options: MergeChoices & { branch?: string }): Promise<void> {
  const { repo } = context;
  const plan = await planMerge(context, await locateExisting(context, options.branch), options);
  if (plan.kind === 'default-branch') return;
  const { branch, target, worktree } = plan;
  const targetWorktree = await repo.worktreeOf(target);
  if (targetWorktree) requireSettled(targetWorktree);
  if (worktree) refuseUnmerged(await readStatus(repo.at(worktree), { untracked: 'no' }));
  const { tip, onto } = await readTips(repo, plan);
  const start = await ownCommitsStart(repo, branch, tip, onto);
  // A trial merge takes in all the branch's commits, so it cannot predict a rebase that leaves some of them out.
  if (start.commit !== start.commonAncestor) return;
  const trial = await withScratchStore(repo, async (scratch) =>
    trialMerge(scratch.git, onto, worktree ? await scratch.snapshot(worktree, tip) : tip),
  );
  if (trial.kind === 'clean') return;
  const hint = `To resolve it, run git -C ${shellQuote(repo.root)} worktree-merge --keep ${shellQuote(branch)}`;
  const message = `${strong(branch)} conflicts with ${target} in ${strong(listed(trial.files))}`;
  throw new Failure('conflict', message, { hint, files: trial.files });
}
