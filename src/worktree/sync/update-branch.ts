// Brings one branch up to date: a shared branch follows its remote, and any other is rebased on its base.

import type { Context } from '../../context/context.ts';
import { shellQuote } from '../../core/text.ts';
import { isAncestor } from '../../git/history/ancestry.ts';
import { hasUncommittedWork } from '../../git/index/uncommitted-work.ts';
import { counterpartOf, pushDestinationOf, remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Operation } from '../../state/journal.ts';
import { baseOf, readRecord } from '../../state/records.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { mergedStateOf } from '../branch/merged.ts';
import { ownCommitsStart } from '../branch/own-commits.ts';
import { sharingOf } from '../branch/shared-branch.ts';
import { handOverChildren } from '../branch/stack.ts';
import { recoverTipUpdate } from '../branch/update-tip.ts';
import { findRemoteBranch } from '../create/start-point.ts';
import { busyAgents, requireSettled } from '../guards.ts';
import { type RebaseConflict, type RebaseOutcome, readPaused } from '../rebase/paused-rebase.ts';
import { rebaseBranch } from '../rebase/rebase.ts';
import { hintToJoin } from '../remote/compare.ts';
import { isDeletedOnRemote } from '../remote/merged-and-deleted.ts';
import { fastForwardTo, takeInTeammates } from '../remote/take-in-commits.ts';
import { refreshSubmodules } from '../submodules.ts';
import { sharesCommits, startsElsewhere } from './foreign-commits.ts';

export interface SyncRun {
  operation: Operation;
  /** The branch that the user named. */
  scope: string | undefined;
  /** Whether the remotes have just been fetched. */
  isFetched: boolean;
  /** Under `--continue`, what came of each branch's paused rebase. */
  resumed: ReadonlyMap<string, RebaseOutcome>;
}

export type BranchUpdate =
  | { status: 'up_to_date' | 'fast_forwarded' | 'rebased' }
  | { status: 'skipped'; reason: string; hint?: string }
  | { status: 'conflict'; conflict: RebaseConflict };

interface BasedBranch {
  branch: string;
  tip: Sha;
  base: string;
}

export const skipped = (reason: string, hint?: string): BranchUpdate => ({ status: 'skipped', reason, hint });

const UP_TO_DATE: BranchUpdate = { status: 'up_to_date' };

export function whileSyncing<T>(
  context: Context,
  branch: string,
  work: (locked: LockedContext) => Promise<T>,
): Promise<T> {
  return withBranches(context, [branch], `the sync of ${branch}`, work);
}

/** Fast-forwards a branch that other people build on to its copy on the remote. */
export async function followRemote(context: LockedContext, run: SyncRun, branch: string): Promise<BranchUpdate> {
  const { repo } = context;
  await recoverTipUpdate(context, branch);
  const copy = counterpartOf(repo.config, branch);
  const [from, to] = await Promise.all([repo.branchTip(branch), copy && repo.refs.resolve(copy.ref)]);
  if (!from || !copy) return UP_TO_DATE;
  if (!to) {
    if ((await sharingOf(repo, branch)) === 'long-lived') return UP_TO_DATE;
    const based = { branch, tip: from, base: await baseOf(repo, branch) };
    return (await isMergedIntoBase(repo, run, based)) ? skipMerged(context, run, based) : UP_TO_DATE;
  }
  if (await isAncestor(repo.git, to, from)) return UP_TO_DATE;
  if (!(await isAncestor(repo.git, from, to)))
    return skipped(`it has diverged from ${remoteName(copy)}`, await hintToJoin(repo, branch));
  const worktree = await repo.worktreeOf(branch);
  const [agent] = worktree ? busyAgents(context, worktree) : [];
  if (agent) return skipped(`${agent} is at work there`);
  await fastForwardTo(context, run.operation, copy, { branch, from, to });
  return { status: 'fast_forwarded' };
}

/** Takes in what teammates have pushed to a branch, then rebases it on its base. */
export async function rebaseOnBase(
  context: LockedContext,
  run: SyncRun,
  branch: string,
  base: string,
): Promise<BranchUpdate> {
  const { repo } = context;
  const worktree = await repo.worktreeOf(branch);
  const paused = readPaused(worktree);
  if (paused?.command === 'sync' && worktree?.paused)
    return { status: 'conflict', conflict: { kind: 'conflict', files: paused.conflicts ?? [], worktree, paused } };
  await recoverTipUpdate(context, branch);
  const localTip = await repo.branchTip(branch);
  if (!localTip) return skipped(`there is no local branch ${branch}`);
  const tip = await catchUpWithRemote(context, run, { branch, tip: localTip, worktree });
  const withoutRebase: BranchUpdate = tip === localTip ? UP_TO_DATE : { status: 'fast_forwarded' };

  const { target, onto } = await targetOf(context, branch, base);
  if (!onto) return skipped(`there is no local branch ${base}`);
  const start = await ownCommitsStart(repo, branch, tip, onto);
  if (start.commit === onto) return withoutRebase;
  if (await isMergedIntoBase(repo, run, { branch, tip, base })) return skipMerged(context, run, { branch, tip, base });
  if (!worktree) return skipped('it has no worktree');

  if (await startsElsewhere(repo, { branch, base, tip, onto, start })) {
    if (start.commonAncestor === onto) return withoutRebase;
    return skipped(
      `it is built on commits that ${base} lacks`,
      `To let a sync move it off them, run ${setBaseCommand(branch, base)}`,
    );
  }
  const isBaseGuessed = branch !== run.scope && !readRecord(repo, branch);
  if (isBaseGuessed && (await sharesCommits(repo, branch, tip, onto)))
    return skipped(
      'it shares commits with another branch, and has no base',
      `To give it one, run ${setBaseCommand(branch, base)}`,
    );
  requireSettled(worktree);
  const [agent] = busyAgents(context, worktree);
  if (agent) return skipped(`${agent} is at work there`);
  if (await hasUncommittedWork(repo, worktree)) return skipped('it has uncommitted work');

  await refreshSubmodules(context, worktree);
  const request = { command: 'sync', branch, target, onto, scope: run.scope, tip, start } as const;
  const outcome = await rebaseBranch(context, run.operation, worktree, request);
  return outcome.kind === 'conflict' ? { status: 'conflict', conflict: outcome } : { status: 'rebased' };
}

const setBaseCommand = (branch: string, base: string): string =>
  `git worktree-set --branch ${shellQuote(branch)} base=${shellQuote(base)}`;

/** Returns the branch's tip afterwards. */
async function catchUpWithRemote(
  context: LockedContext,
  { operation }: SyncRun,
  { branch, tip, worktree }: { branch: string; tip: Sha; worktree: Worktree | undefined },
): Promise<Sha> {
  const { repo } = context;
  const copy = pushDestinationOf(repo.config, branch);
  // A new branch with no commits and no upstream has nothing to do with a remote branch of the same name.
  if (!copy || (readRecord(repo, branch)?.forkPoint === tip && !repo.config.upstream(branch))) return tip;
  const isInUse = (): boolean => !!worktree && busyAgents(context, worktree).length > 0;
  return takeInTeammates(context, operation, copy, { tip, isInUse });
}

/** What a branch is rebased on: its base or, if no local branch has that name, a remote's branch of that name. */
async function targetOf({ repo }: Context, branch: string, base: string): Promise<{ target: string; onto?: Sha }> {
  const recorded = readRecord(repo, branch)?.base ?? base;
  const remote = (await repo.branchTip(recorded)) ? undefined : await findRemoteBranch(repo, recorded);
  return remote ? { target: remoteName(remote), onto: remote.tip } : { target: base, onto: await repo.branchTip(base) };
}

async function isMergedIntoBase(repo: Repository, run: SyncRun, { branch, tip, base }: BasedBranch): Promise<boolean> {
  const [baseTip, isDeleted] = await Promise.all([
    repo.branchTip(base),
    isDeletedOnRemote(repo, branch, { isFetched: run.isFetched }),
  ]);
  return !!baseTip && (await mergedStateOf(repo, { branch, tip, targets: [baseTip], isDeleted })) !== 'open';
}

/** A merged branch stays as it is, and its children move to the branch's base. */
async function skipMerged(context: Context, run: SyncRun, { branch, tip, base }: BasedBranch): Promise<BranchUpdate> {
  await handOverChildren(context, run.operation, branch, { tip, base, merged: true });
  return skipped(`${base} has its work`, 'To remove it, run git worktree-clean');
}
