// Brings one branch up to date. The caller holds its lock.
import type { Context } from '../../context/context.ts';
import { shellQuote } from '../../core/text.ts';
import { isAncestor } from '../../git/history/history.ts';
import { uncommittedWork } from '../../git/index/staging-policy.ts';
import { readStatus } from '../../git/index/status.ts';
import { counterpartOf, pushDestinationOf, remoteName } from '../../git/remotes/remotes.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Operation } from '../../state/journal.ts';
import { baseOf, readRecord } from '../../state/records.ts';
import { sharingOf } from '../branch/sharing.ts';
import { handOverChildren, ownStart } from '../branch/stack.ts';
import { recoverMove } from '../branch/update-tip.ts';
import { findRemoteBranch } from '../create/start-point.ts';
import { busyAgents, requireSettled } from '../guards.ts';
import { readPaused } from '../rebase/paused-rebase.ts';
import { rebaseBranch } from '../rebase/rebase.ts';
import { compareWithRemote, lackingFailure } from '../remote/compare.ts';
import { fastForwardTo } from '../remote/fast-forward.ts';
import { isDeletedOnRemote, progressOf } from '../remote/finished.ts';
import { sharesCommits, startsElsewhere } from './foreign-commits.ts';

export interface SyncRun {
  operation: Operation;
  /** The branch that the user named. */
  scope: string | undefined;
  /** Whether the remotes have just been asked. */
  isFetched: boolean;
}

export type BranchUpdate =
  | { status: 'up_to_date' | 'fast_forwarded' | 'rebased' }
  | { status: 'skipped'; reason: string; hint?: string }
  | { status: 'conflict'; files: string[] };

export const skipped = (reason: string, hint?: string): BranchUpdate => ({ status: 'skipped', reason, hint });

const UP_TO_DATE: BranchUpdate = { status: 'up_to_date' };

/** Fast-forwards a branch that other people build on to its copy on the remote. */
export async function followRemote(context: Context, run: SyncRun, branch: string): Promise<BranchUpdate> {
  const { repo } = context;
  await recoverMove(repo, branch);
  const copy = counterpartOf(repo.config, branch);
  const [from, to] = await Promise.all([repo.branchTip(branch), copy && repo.refs.resolve(copy.ref)]);
  if (!from || !copy) return UP_TO_DATE;
  if (!to) {
    if ((await sharingOf(repo, branch)) === 'long-lived') return UP_TO_DATE;
    const base = await baseOf(repo, branch);
    return (await retireIfFinished(context, run, { branch, tip: from, base })) ? finished(base) : UP_TO_DATE;
  }
  if (await isAncestor(repo.git, to, from)) return UP_TO_DATE;
  if (!(await isAncestor(repo.git, from, to)))
    return skipped(`it has diverged from ${remoteName(copy)}; git pull --rebase joins them`);
  const worktree = await repo.worktreeOf(branch);
  const [agent] = worktree ? busyAgents(context, worktree) : [];
  if (agent) return skipped(`${agent} is at work there`);
  await fastForwardTo(context, run.operation, copy, { branch, from, to });
  return { status: 'fast_forwarded' };
}

/** Takes in what teammates have pushed to a branch, then rebases it on its base. */
export async function rebaseOnBase(
  context: Context,
  run: SyncRun,
  branch: string,
  base: string,
): Promise<BranchUpdate> {
  const { repo } = context;
  const worktree = await repo.worktreeOf(branch);
  const paused = readPaused(worktree);
  if (paused?.command === 'sync' && worktree?.paused) return { status: 'conflict', files: paused.conflicts ?? [] };
  await recoverMove(repo, branch);
  const localTip = await repo.branchTip(branch);
  if (!localTip) return skipped(`there is no local branch ${branch}`);
  const tip = await takeInTeammates(context, run, { branch, tip: localTip, worktree });
  const unrebased: BranchUpdate = tip === localTip ? UP_TO_DATE : { status: 'fast_forwarded' };

  const { target, onto } = await targetOf(context, branch, base);
  if (!onto) return skipped(`there is no local branch ${base}`);
  const start = await ownStart(repo, branch, tip, onto);
  if (start.commit === onto) return unrebased;
  if (await retireIfFinished(context, run, { branch, tip, base })) return finished(base);
  if (!worktree) return skipped('it has no worktree');

  const setBase = `git worktree-set --branch ${shellQuote(branch)} base=${shellQuote(base)}`;
  if (await startsElsewhere(repo, { branch, base, tip, onto, start })) {
    if (start.meeting === onto) return unrebased;
    return skipped(`it is built on commits that ${base} lacks`, `To move it off them, run ${setBase}, and sync again`);
  }
  if (branch !== run.scope && !readRecord(repo, branch) && (await sharesCommits(repo, branch, tip, onto)))
    return skipped(
      'it shares commits with another branch, and has no base; git worktree-set base=<branch> gives it one',
    );
  requireSettled(worktree);
  const [agent] = busyAgents(context, worktree);
  if (agent) return skipped(`${agent} is at work there`);
  if ((await uncommittedWork(repo, worktree, await readStatus(repo.at(worktree)))).length > 0)
    return skipped('it has uncommitted work');

  const request = { command: 'sync', branch, target, onto, scope: run.scope, tip, start } as const;
  const result = await rebaseBranch(context, run.operation, worktree, request);
  return result.kind === 'conflict' ? { status: 'conflict', files: result.files } : { status: 'rebased' };
}

/** Returns the branch's tip afterwards. Throws if the remote has commits that a fast-forward cannot take in. */
async function takeInTeammates(
  context: Context,
  { operation }: SyncRun,
  { branch, tip, worktree }: { branch: string; tip: Sha; worktree: Worktree | undefined },
): Promise<Sha> {
  const { repo } = context;
  const copy = pushDestinationOf(repo.config, branch);
  // A new branch that was never pushed has only its name in common with one on the remote.
  if (!copy || (readRecord(repo, branch)?.forkPoint === tip && !repo.config.upstream(branch))) return tip;
  const comparison = await compareWithRemote(repo, tip, copy);
  if (comparison.kind === 'diverged') throw lackingFailure(copy, comparison, worktree?.path);
  if (comparison.kind !== 'behind' || (worktree && busyAgents(context, worktree).length > 0)) return tip;
  await fastForwardTo(context, operation, copy, { branch, from: tip, to: comparison.theirs });
  return comparison.theirs;
}

/** What a branch is rebased on: its base, or the remote's branch that it was started from if there is no local one. */
async function targetOf({ repo }: Context, branch: string, base: string): Promise<{ target: string; onto?: Sha }> {
  const recorded = readRecord(repo, branch)?.base ?? base;
  const remote = (await repo.branchTip(recorded)) ? undefined : await findRemoteBranch(repo, recorded);
  return remote ? { target: remoteName(remote), onto: remote.tip } : { target: base, onto: await repo.branchTip(base) };
}

/** If the base has the branch's work, hands its children over to the base and returns true. */
async function retireIfFinished(
  context: Context,
  { operation, isFetched }: SyncRun,
  { branch, tip, base }: { branch: string; tip: Sha; base: string },
): Promise<boolean> {
  const { repo } = context;
  const [baseTip, isDeleted] = await Promise.all([repo.branchTip(base), isDeletedOnRemote(repo, branch, isFetched)]);
  if (!baseTip || (await progressOf(repo, { branch, tip, targets: [baseTip], isDeleted })) === 'open') return false;
  await handOverChildren(context, operation, branch, { tip, base, merged: true });
  return true;
}

const finished = (base: string): BranchUpdate => skipped(`${base} has its work; git worktree-clean removes it`);
