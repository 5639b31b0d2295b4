// Moves a branch together with the files of the worktree that has it checked out.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bestEffort } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { encodeBytes } from '../../core/non-utf8-names.ts';
import { changedPaths } from '../../git/diff/changed-paths.ts';
import { identicalAmong } from '../../git/index/identical-files.ts';
import { readRealStatus } from '../../git/index/phantom-changes.ts';
import { pathsOf, readStatus, refuseUnmerged, type StatusEntry } from '../../git/index/status.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';
import { fastForward, fileMatches, restorePaths, stagePaths, switchFiles } from '../../git/worktrees/update-files.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { identify, isAlive, type ProcessIdentity } from '../../platform/processes/liveness.ts';
import type { Operation } from '../../state/journal.ts';
import type { BranchStep } from '../../state/steps.ts';
import { checkoutStatePath, readState, writeState } from '../../state/store.ts';
import { requireSettled } from '../guards.ts';
import { withSubmodules } from '../submodules.ts';
import type { LockedContext } from './lock.ts';
import { overlapOf, wouldOverwrite } from './overwrite-check.ts';

export interface TipUpdate {
  branch: string;
  from: Sha;
  to: Sha;
  /** Uncommitted files in the branch's worktree that already have the contents that `to` gives them. */
  identical?: string[];
}

/** A `fast-forward` runs git's `post-merge` hook. A `reset` goes to any commit, and keeps uncommitted work. */
type Direction = 'fast-forward' | 'reset';

/** `moved-meanwhile`: the branch was no longer at `from`, and nothing has changed. */
export type TipOutcome = { kind: 'updated' | 'moved-meanwhile' };

/** Stored for as long as the worktree's files may be half way between two commits, for `recoverTipUpdate`. */
interface UpdateUnderWay extends TipUpdate {
  /** The git process that writes the files. */
  git?: ProcessIdentity;
}

const underWayPath = (worktree: Worktree): string => checkoutStatePath(worktree, 'moving.json');

/** Throws if anything would stop the update. `writer`, such as "Merging topic", begins the error's sentence. */
export async function requireUpdatable({ repo }: LockedContext, update: TipUpdate, writer: string): Promise<void> {
  const { worktree, files } = await filesInTheWay(repo, update);
  if (worktree && files.length > 0) throw wouldOverwrite(worktree, files, writer);
}

/**
 * As `requireUpdatable`, but an uncommitted file is not in the way if it already has the contents that would land.
 * Returns the update with those files named.
 */
export async function prepareLanding({ repo }: LockedContext, update: TipUpdate, writer: string): Promise<TipUpdate> {
  const { worktree, files } = await filesInTheWay(repo, update);
  if (!worktree || files.length === 0) return update;
  const identical = await identicalAmong(repo, worktree, files, update.to);
  const different = files.filter((file) => !identical.includes(file));
  if (different.length > 0) throw wouldOverwrite(worktree, different, writer);
  return { ...update, identical };
}

async function filesInTheWay(
  repo: Repository,
  { branch, from, to }: TipUpdate,
): Promise<{ worktree?: Worktree; files: string[] }> {
  const worktree = from === to ? undefined : await repo.holderOf(branch);
  if (!worktree) return { files: [] };
  requireSettled(worktree);
  const [status, paths] = await Promise.all([
    readRealStatus(repo, worktree, { ignored: true }),
    changedPaths(repo.git, from, to),
  ]);
  refuseUnmerged(status);
  return { worktree, files: overlapOf(worktree, status, paths) };
}

/** As `updateTip`, as a step that undo can reverse. `onto` is the commit that the branch's new commits come after. */
export async function updateTipAsStep(
  context: LockedContext,
  operation: Operation,
  { onto, ...update }: TipUpdate & { onto: Sha },
  direction: Direction,
): Promise<TipOutcome> {
  const { branch, from, to } = update;
  const step = operation.record<BranchStep>({ kind: 'branch', branch, before: from, after: to, onto });
  // After a fast-forward, the branch itself keeps the old tip from `git gc`.
  if (direction === 'reset') await operation.protectFromGc();
  const outcome = await updateTip(context, update, direction);
  if (outcome.kind === 'moved-meanwhile') operation.forget(step);
  return outcome;
}

/** Makes an update that `requireUpdatable` or `prepareLanding` has passed. */
export async function updateTip(context: LockedContext, update: TipUpdate, direction: Direction): Promise<TipOutcome> {
  const { repo } = context;
  const { branch, from, to } = update;
  if ((await repo.branchTip(branch)) !== from) return { kind: 'moved-meanwhile' };
  const worktree = await repo.worktreeOf(branch);
  try {
    if (worktree) await withSubmodules(context, worktree, () => updateWithFiles(repo, worktree, update, direction), to);
    else await updateRef(repo.git, update);
    return { kind: 'updated' };
  } catch (error) {
    await recoverTipUpdate(context, branch).catch(() => {});
    const now = await repo.branchTip(branch);
    if (now === from) throw error;
    return { kind: now === to ? 'updated' : 'moved-meanwhile' };
  }
}

async function updateWithFiles(
  repo: Repository,
  worktree: Worktree,
  update: TipUpdate,
  direction: Direction,
): Promise<void> {
  const git = repo.at(worktree);
  const store = (pid?: number): void => writeState(underWayPath(worktree), { ...update, git: pid && identify(pid) });
  const onStart = (pid: number): void => bestEffort(() => store(pid));
  store();
  // Git refuses to overwrite an uncommitted file, unless the index already has that file as the new commit does.
  if (update.identical) await stagePaths(git, update.identical);
  if (direction === 'fast-forward') await fastForward(git, update.to, onStart);
  else {
    await switchFiles(git, update.from, update.to, onStart);
    await updateRef(git, update);
  }
  rmSync(underWayPath(worktree));
}

function updateRef(git: Git, { branch, from, to }: TipUpdate): Promise<void> {
  return updateRefs(git, [{ ref: `refs/heads/${branch}`, to, expect: from }], 'worktree-llm: move');
}

export function isHalfUpdated(worktree: Worktree): boolean {
  return statOf(underWayPath(worktree)) !== undefined;
}

/** Takes back the files that an update of the branch wrote before it was killed or the disk filled. */
export async function recoverTipUpdate({ repo }: LockedContext, branch: string): Promise<void> {
  const worktree = await repo.worktreeOf(branch);
  const update = worktree && readState<UpdateUnderWay>(underWayPath(worktree));
  if (!worktree || !update) return;
  while (update.git && isAlive(update.git)) await sleep(20, undefined, { signal: repo.host.signal });
  const isUnfinished = update.branch === branch && (await repo.branchTip(branch)) !== update.to;
  if (isUnfinished && !worktree.missing) {
    const git = repo.at(worktree);
    const written = await filesWrittenBy(update, git, worktree);
    for (const path of pathsOf(written, 'untracked')) rmSync(encodeBytes(join(worktree.path, path)));
    await restorePaths(git, pathsOf(written, 'changed'));
  }
  rmSync(underWayPath(worktree));
}

/**
 * The files that an interrupted update wrote. A file counts only if it is missing, empty or exactly as the new commit
 * has it, so that a later edit is never taken back.
 */
async function filesWrittenBy(update: TipUpdate, git: Git, worktree: Worktree): Promise<StatusEntry[]> {
  const changed = new Set(await changedPaths(git, update.from, update.to));
  for (const path of update.identical ?? []) changed.delete(path);
  const written: StatusEntry[] = [];
  for (const entry of (await readStatus(git, { untracked: 'all' })).flatMap(bothPathsOfRename)) {
    const { path, staged, unstaged } = entry;
    const wasEditedAfterStaging = staged !== '.' && unstaged !== '.';
    if (!changed.has(path) || wasEditedAfterStaging) continue;
    if (!statOf(join(worktree.path, path))?.size || (await fileMatches(git, update.to, path))) written.push(entry);
  }
  return written;
}

function bothPathsOfRename(entry: StatusEntry): StatusEntry[] {
  return entry.from ? [entry, { ...entry, path: entry.from }] : [entry];
}
