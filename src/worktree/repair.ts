// What a crash, a full disk or plain git can leave behind, each with its repair.

import { renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../context/context.ts';
import { isInside, listDirectory, statOf } from '../core/files.ts';
import { shellQuote, strong } from '../core/text.ts';
import { lockFilesOf } from '../git/lock-files.ts';
import { listRefs } from '../git/refs/list-refs.ts';
import { isFilled } from '../git/worktrees/add.ts';
import { nameOf, type Worktree } from '../git/worktrees/worktrees.ts';
import { workingDirectories } from '../platform/processes/liveness.ts';
import { followBranchChanges } from '../state/branch-changes.ts';
import { dropEntry, isRunning, Operation, PIN_PREFIX, readJournal } from '../state/journal.ts';
import { allRecords, replaceRecord } from '../state/records.ts';
import { checkoutStatePath, isDamaged, statePath } from '../state/store.ts';
import { isBranchBusy, type LockedContext, withBranches } from './branch/lock.ts';
import { isHalfUpdated, recoverTipUpdate } from './branch/update-tip.ts';
import { completeWorktree } from './create/add-worktree.ts';
import { halfMadeBranch } from './guards.ts';
import { missingWorktree } from './locate.ts';
import { findMovedWorktree, mendLinks } from './move/mend-links.ts';
import { ConflictFailure } from './rebase/conflict-failure.ts';
import { readPaused } from './rebase/paused-rebase.ts';
import { recoverRebase } from './rebase/resume-and-abandon.ts';
import { clearLeftover } from './remove/trash-worktree.ts';

interface Leftover {
  message: string;
  /** What the user can do, if there is no repair. */
  hint?: string;
  repair?: () => unknown;
}

/** Far longer than git, an editor or an IDE holds a lock while it writes. */
const LOCK_PATIENCE_MS = 1000;

/**
 * The searches, in the order of repair. Each kind of leftover can hide the next, so a search must wait for the repairs
 * before it.
 */
export const LEFTOVER_SEARCHES = [damagedState, staleGitLocks, unsettledWorktrees, interruptedOperations, staleRecords];

async function damagedState({ repo }: Context): Promise<Leftover[]> {
  const checkouts = (await repo.worktrees()).map((worktree) => checkoutStatePath(worktree));
  const directories = [statePath(repo), statePath(repo, 'branches'), statePath(repo, 'operations'), ...checkouts];
  return directories
    .flatMap((directory) => listDirectory(directory).map((name) => join(directory, name)))
    .filter((path) => path.endsWith('.json') && isDamaged(path))
    .map((path) => ({ message: `${strong(path)} is damaged`, repair: () => renameSync(path, `${path}.damaged`) }));
}

async function staleGitLocks({ repo, host }: Context): Promise<Leftover[]> {
  const worktrees = await repo.worktrees();
  const seen = lockFilesOf(repo.commonDir, worktrees).map((path) => ({ path, since: statOf(path)?.ctimeMs }));
  if (seen.length > 0) await sleep(LOCK_PATIENCE_MS, undefined, { signal: host.signal });
  const places = [dirname(repo.commonDir), ...worktrees.map(({ path }) => path)];
  const mayBeHeld = mayGitBeRunningIn(places);
  const unchanged = seen.filter(({ path, since }) => since && statOf(path)?.ctimeMs === since);
  return unchanged.map(({ path }) => {
    const message = `Git's lock ${strong(path)} ${mayBeHeld ? 'may have been' : 'was'} left by a process that was killed`;
    if (mayBeHeld) return { message, hint: `If no git command is running, run rm ${shellQuote(path)}` };
    return { message, repair: () => rmSync(path) };
  });
}

/** True too on a system that does not tell which programs are running where. */
function mayGitBeRunningIn(directories: readonly string[]): boolean {
  const programs = workingDirectories();
  if (!programs) return true;
  return programs.some(({ name, cwd }) => name.startsWith('git') && directories.some((each) => isInside(cwd, each)));
}

async function unsettledWorktrees(context: Context): Promise<Leftover[]> {
  const found = [];
  for (const worktree of await context.repo.worktrees()) {
    const name = halfMadeBranch(worktree) ?? nameOf(worktree);
    if (!isBranchBusy(context.repo, name)) found.push(await leftoverIn(context, worktree, name));
  }
  return found.filter((leftover) => leftover !== undefined);
}

async function leftoverIn(context: Context, worktree: Worktree, name: string): Promise<Leftover | undefined> {
  const underLock = (work: (locked: LockedContext) => Promise<unknown>) => () =>
    withBranches(context, [name], `the repair of ${name}`, work);
  const subject = `The worktree of ${strong(name)}`;
  const moved = await findMovedWorktree(context, worktree);
  if (moved)
    return {
      message: `${subject} has lost its link to the repository`,
      repair: underLock(() => mendLinks(context, worktree, moved)),
    };
  if (halfMadeBranch(worktree)) {
    const finish = !worktree.missing && isFilled(worktree) ? completeWorktree : clearLeftover;
    return { message: `${subject} is half made`, repair: underLock((locked) => finish(locked, worktree)) };
  }
  if (worktree.missing) {
    if (worktree.unreadable) return missingWorktree(worktree);
    if (worktree.locked !== undefined) return undefined;
    return {
      message: `${subject} is missing from ${worktree.path}`,
      repair: underLock((locked) => clearLeftover(locked, worktree)),
    };
  }
  if (isHalfUpdated(worktree))
    return { message: `${subject} was being updated`, repair: underLock((locked) => recoverTipUpdate(locked, name)) };
  const paused = readPaused(worktree);
  if (!paused) return undefined;
  if (paused.conflicts && worktree.paused) return new ConflictFailure({ worktree, paused, files: paused.conflicts });
  return { message: `${subject} has an unfinished rebase of ours`, repair: () => recoverRebase(context, worktree) };
}

async function interruptedOperations({ repo }: Context): Promise<Leftover[]> {
  const pinned = new Set([...(await listRefs(repo.git, PIN_PREFIX)).keys()].map((name) => name.replace(/\/.*/, '')));
  const files = listDirectory(statePath(repo, 'operations'));
  const orphans = [...pinned].filter((id) => !files.some((name) => name.startsWith(id)));
  const killed = readJournal(repo).filter((entry) => entry.status === 'running' && !isRunning(entry));
  return [
    ...killed.map((entry) => ({
      message: `The ${entry.kind} of ${strong(entry.branches.join(', '))} (${entry.id}) was interrupted; it can be run again or undone`,
      repair: async () => {
        const operation = new Operation(repo, { ...entry, status: 'stopped', process: undefined });
        await operation.protectFromGc();
        operation.save();
      },
    })),
    ...orphans.map((id) => ({
      message: `Refs are kept for ${strong(id)}, an operation that has gone`,
      repair: () => dropEntry(repo, id),
    })),
  ];
}

async function staleRecords({ repo }: Context): Promise<Leftover[]> {
  await followBranchChanges(repo);
  const found: Leftover[] = [];
  for (const { branch, path } of allRecords(repo).filter((record) => !isBranchBusy(repo, record.branch))) {
    const worktree = await repo.worktreeOf(branch);
    const actual = worktree?.isMain ? undefined : worktree?.path;
    if (!worktree && !(await repo.branchTip(branch))) {
      found.push({
        message: `The branch ${strong(branch)} has gone, but not its record`,
        repair: () => replaceRecord(repo, branch, () => undefined),
      });
    } else if (path && path !== actual) {
      const repair = (): Promise<void> =>
        replaceRecord(repo, branch, (record) => record && { ...record, path: actual });
      found.push({ message: `The record of ${strong(branch)} names ${path}, which is no longer its worktree`, repair });
    }
  }
  return found;
}
