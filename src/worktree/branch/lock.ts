import type { Context } from '../../context/context.ts';
import { listDirectory } from '../../core/files.ts';
import { fileNameFor } from '../../core/ids.ts';
import { listed, strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { isLocked, labelsInLine, withLock } from '../../state/lock.ts';
import { statePath } from '../../state/store.ts';

declare const HOLDS_LOCK: unique symbol;

/** Only `withBranches` makes a `LockedContext`, so a function that takes one always runs under a branch's lock. */
export type LockedContext = Context & { readonly [HOLDS_LOCK]: true };

const lockOf = (repo: Repository, branch: string): string => statePath(repo, 'locks', `branch-${fileNameFor(branch)}`);

/**
 * Runs `work` while holding the lock of each branch, so that no other command changes these branches or their
 * worktrees. A target's lock is its merge queue. Locks are taken in order of name, so that no two commands can wait for
 * each other. `label` names this command to those that wait behind it.
 */
export function withBranches<T>(
  context: Context,
  branches: readonly string[],
  label: string,
  work: (locked: LockedContext) => Promise<T>,
): Promise<T> {
  const [first, ...rest] = [...new Set(branches)].sort();
  if (first === undefined) return work(context as LockedContext);
  let announced = false;
  const onWait = (labelsAhead: () => string[]): void => {
    const ahead = announced ? [] : labelsAhead();
    if (ahead.length > 0) context.report.info(`Waiting for ${strong(first)}, behind ${listed(ahead, 3)}`);
    announced ||= ahead.length > 0;
  };
  const next = (): Promise<T> => withBranches(context, rest, label, work);
  return withLock(context.host, lockOf(context.repo, first), next, { label, onWait });
}

/** The labels of the commands in the target's queue. A merge's label is the name of its branch. */
export function queuedFor(repo: Repository, target: string): string[] {
  return labelsInLine(lockOf(repo, target));
}

/** `isBranchBusy` for any number of branches, which is quick while no branch at all is locked. */
export function busyAmong(repo: Repository, branches: readonly string[]): Set<string> {
  const isAnyLocked = listDirectory(statePath(repo, 'locks')).some((name) => name.startsWith('branch-'));
  return new Set(isAnyLocked ? branches.filter((branch) => isBranchBusy(repo, branch)) : []);
}

export function isBranchBusy(repo: Repository, branch: string): boolean {
  return isLocked(lockOf(repo, branch));
}
