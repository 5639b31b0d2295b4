// Brings one branch up to date.
import type { SyncedBranch } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import { holdsAnyOf, isAncestor, refsBesides } from '../../git/history/history.ts';
import { integrationOf } from '../../git/history/merged.ts';
import { readStatus } from '../../git/index/status.ts';
import { counterpartOf, remoteName } from '../../git/remotes/remotes.ts';
import type { Operation } from '../../state/journal.ts';
import { readRecord } from '../../state/records.ts';
import { withBranches } from '../branch/lock.ts';
import { noteForkPoints, ownStart, reparentChildren } from '../branch/stack.ts';
import { checkMove, moveBranch, recoverMove } from '../branch/update-tip.ts';
import { busyAgents, requireSettled } from '../guards.ts';
import { readPaused, recoverRebase } from '../rebase/paused-rebase.ts';
import { rebaseBranch } from '../rebase/rebase.ts';

type Outcome = Omit<SyncedBranch, 'branch'>;

const skipped = (reason: string): Outcome => ({ status: 'skipped', reason });

/** Fast-forwards a branch to its copy on the remote. */
export function catchUp(context: Context, operation: Operation, branch: string): Promise<Outcome> {
  const { repo, report } = context;
  return withBranches(context, [branch], `the sync of ${branch}`, async () => {
    await recoverMove(repo, branch);
    const copy = counterpartOf(repo.config, branch);
    const [from, to] = await Promise.all([repo.branchTip(branch), copy && repo.refs.resolve(copy.ref)]);
    if (!copy || !from || !to || (await isAncestor(repo.git, to, from))) return { status: 'up_to_date' };
    if (!(await isAncestor(repo.git, from, to)))
      return skipped(`it has diverged from ${remoteName(copy)}; git pull --rebase joins them`);
    const worktree = await repo.worktreeOf(branch);
    const [agent] = worktree ? busyAgents(context, worktree) : [];
    if (agent) return skipped(`${agent} is at work there`);

    await checkMove(repo, { branch, from, to }, `Updating ${branch}`);
    operation.record({ kind: 'branch', branch, before: from, after: to, onto: to });
    if (!(await moveBranch(repo, { branch, from, to }, 'forward'))) return skipped('it has just moved');
    report.done(`Brought ${strong(branch)} up to ${remoteName(copy)}`);
    return { status: 'fast_forwarded' };
  });
}

export async function rebaseOnBase(
  context: Context,
  operation: Operation,
  { branch, base, scope }: { branch: string; base: string; scope?: string },
): Promise<Outcome> {
  const { repo } = context;
  const found = await repo.worktreeOf(branch);
  if (found) await recoverRebase(context, found);
  return withBranches(context, [branch], `the sync of ${branch}`, async () => {
    const worktree = await repo.worktreeOf(branch);
    const paused = readPaused(worktree);
    if (paused?.command === 'sync' && worktree?.paused) return { status: 'conflict', files: paused.conflicts };
    const [tip, onto] = await Promise.all([repo.branchTip(branch), repo.branchTip(base)]);
    if (!tip || !onto) return skipped(`there is no local branch ${tip ? base : branch}`);

    const start = await ownStart(repo, branch, tip, onto);
    if (start.commit === onto) return { status: 'up_to_date' };
    const { forkPoint = tip, landed } = readRecord(repo, branch) ?? {};
    const hadWork = start.commit !== tip || (forkPoint !== tip && start.meeting === tip) || landed === tip;
    if (hadWork && (await integrationOf(repo.git, tip, onto)).kind === 'integrated') {
      await noteForkPoints(repo, operation, branch, tip);
      await reparentChildren(context, operation, branch, { base, merged: true });
      return skipped(`${base} has all its work; git worktree-clean removes it`);
    }
    if (!worktree) return skipped('it has no worktree');
    if (
      !readRecord(repo, branch) &&
      branch !== scope &&
      (await holdsAnyOf(repo.git, refsBesides(branch, true), tip, [onto]))
    ) {
      return skipped(
        'it shares commits with another branch, and has no base; git worktree-set base=<branch> gives it one',
      );
    }
    requireSettled(worktree);
    const [agent] = busyAgents(context, worktree);
    if (agent) return skipped(`${agent} is at work there`);
    if ((await readStatus(repo.at(worktree))).length > 0) return skipped('it has uncommitted work');

    const result = await rebaseBranch(context, operation, worktree, {
      command: 'sync',
      branch,
      target: base,
      onto,
      scope,
      tip,
      start,
    });
    return result.kind === 'conflict' ? { status: 'conflict', files: result.files } : { status: 'rebased' };
  });
}
