// Refusals that several commands share.

import { otherAgentsAtWork } from '../agents/sessions/status.ts';
import { runsOnlyInWindows } from '../agents/tmux/windows.ts';
import type { Refusal } from '../api/worktree.ts';
import type { Context } from '../context/context.ts';
import { Failure, tolerate } from '../core/failure.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import type { Repository } from '../git/repository.ts';
import { nameOf, type Worktree } from '../git/worktrees/worktrees.ts';
import { type Located, missingWorktree } from './locate.ts';

const CREATING = 'git-worktree-llm is creating ';

/** A new worktree is locked, as by `git worktree lock`, with this reason until it is ready. */
export const creationLock = (branch: string): string => CREATING + branch;

/** The branch of a worktree that is still being created. The worktree's HEAD may not name that branch yet. */
export function halfMadeBranch({ locked }: Worktree): string | undefined {
  return locked?.startsWith(CREATING) ? locked.slice(CREATING.length) : undefined;
}

/**
 * Requires a worktree to be on disk, fully created and free of any paused git operation, before a commit or a move
 * there.
 */
export function requireSettled(worktree: Worktree): void {
  if (worktree.missing) throw missingWorktree(worktree);
  const unready = halfMadeBranch(worktree);
  if (unready) {
    const hint = `To finish it, run git worktree-create ${shellQuote(unready)}`;
    throw new Failure('operation_in_progress', `The worktree of ${strong(unready)} is only half made`, { hint });
  }
  const { paused, path } = worktree;
  if (!paused) return;
  const git = `git -C ${shellQuote(path)} ${paused}`;
  const hint = paused === 'bisect' ? `To end it, run ${git} reset` : `Finish it with --continue, or run ${git} --abort`;
  throw new Failure('operation_in_progress', `${strong(nameOf(worktree))} is in the middle of git ${paused}`, { hint });
}

/** Refuses a branch with no worktree if another branch's paused `git rebase --update-refs` is about to move it. */
export async function refuseHeldBranch(repo: Repository, branch: string): Promise<void> {
  const holder = await repo.holderOf(branch);
  if (holder) requireSettled(holder);
}

/** Reads the worktree again after a wait for a lock, and requires it still to be settled and on its branch. */
export async function requireSameBranch(repo: Repository, before: Worktree): Promise<Worktree> {
  const worktree = await repo.reread(before);
  if (worktree.branch !== before.branch) throw changedMeanwhile(before);
  requireSettled(worktree);
  return worktree;
}

export function changedMeanwhile(worktree: Worktree): Failure {
  const hint = 'To see what was done, run git worktree-log';
  return new Failure('no_worktree', `Another command has just removed or changed ${strong(nameOf(worktree))}`, {
    hint,
  });
}

export function isReady(worktree: Worktree | undefined): worktree is Worktree {
  return worktree !== undefined && !worktree.missing && !halfMadeBranch(worktree);
}

export function requireBranch({ branch, path }: Pick<Worktree, 'branch' | 'path'>): string {
  if (branch) return branch;
  const hint = `To give its commits a branch, run git -C ${shellQuote(path)} switch -c <name>`;
  throw new Failure('detached_head', `${strong(path)} is on a detached HEAD`, { hint });
}

/** The branch that an argument names. Refuses a worktree on a detached HEAD. */
export function requireLocatedBranch({ branch, worktree }: Located): string {
  return worktree ? requireBranch(worktree) : branch;
}

/** The agents, other than the caller, that have not finished their turn. */
export function busyAgents({ host }: Context, worktree: Worktree): string[] {
  return otherAgentsAtWork(host, worktree).flatMap(({ name, state }) =>
    state === 'done' || state === 'idle' ? [] : name,
  );
}

/**
 * Refuses a worktree that has other agents, even idle ones, as they would lose their directory. Idle agents are allowed
 * only if they run in `--detach` windows, which the removal closes.
 */
export function refuseOtherAgents(context: Context, worktree: Worktree, override = ', or add --force'): void {
  const open = otherAgentsAtWork(context.host, worktree).map(({ name }) => name);
  const names = new Set(open.length > 0 && runsOnlyInWindows(worktree) ? busyAgents(context, worktree) : open);
  if (names.size === 0) return;
  const message = `${listed([...names])} is still running in ${strong(nameOf(worktree))}`;
  const hint = `Let it finish and quit it${override}. To end it now, run git worktree-agent stop ${shellQuote(nameOf(worktree))}`;
  throw new Failure('agent_at_work', message, { hint });
}

/** Reports the failure of one of several jobs, so that the rest can go on. */
export function refusalOf({ report }: Context, branch: string, error: unknown): Refusal {
  const failure = tolerate(error);
  report.warn(failure.message, failure.hint);
  const { code, message, hint } = failure.toJSON();
  return { branch, code, message, hint };
}
