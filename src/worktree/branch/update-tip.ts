// Moves a branch together with the files of the worktree that has it checked out.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeBytes } from '../../core/bytes.ts';
import { bestEffort } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { changedPaths } from '../../git/diff/changed-paths.ts';
import { identicalAmong } from '../../git/index/identical-files.ts';
import { readRealStatus } from '../../git/index/phantom-changes.ts';
import { pathsOf, readStatus, refuseUnmerged, type StatusEntry } from '../../git/index/status.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';
import { fastForward, fileMatches, restorePaths, stagePaths, switchFiles } from '../../git/worktrees/update-files.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { identify, isAlive, type ProcessIdentity } from '../../platform/liveness.ts';
import { checkoutStatePath, readState, writeState } from '../../state/store.ts';
import { requireSettled } from '../guards.ts';
import { withSubmodules } from '../submodules.ts';
import type { LockedContext } from './lock.ts';
import { overlapOf, wouldOverwrite } from './overwrite-check.ts';

export interface Move {
  branch: string;
  from: Sha;
  to: Sha;
  /** Uncommitted files in the checkout that are already as `to` has them. */
  identical?: string[];
}

/**
 * Stored for as long as the worktree's files may be half way between two commits, so that `recoverMove` can put them
 * back.
 */
interface MoveUnderWay extends Move {
  git?: ProcessIdentity;
}

const intentPath = (worktree: Worktree): string => checkoutStatePath(worktree, 'moving.json');

/**
 * Throws if anything would stop the move. `writer`, such as "Merging topic", begins the error's sentence. Call it under
 * the branch's lock.
 */
export async function checkMove(repo: Repository, move: Move, writer: string): Promise<void> {
  const { worktree, files } = await filesInTheWay(repo, move);
  if (worktree && files.length > 0) throw wouldOverwrite(worktree, files, writer);
}

/**
 * As `checkMove`, but an uncommitted file is no obstacle if the move would give it the contents that it already has.
 */
export async function checkLanding(repo: Repository, move: Move, writer: string): Promise<Move> {
  const { worktree, files } = await filesInTheWay(repo, move);
  if (!worktree || files.length === 0) return move;
  const identical = await identicalAmong(repo, worktree, files, move.to);
  const different = files.filter((file) => !identical.includes(file));
  if (different.length > 0) throw wouldOverwrite(worktree, different, writer);
  return { ...move, identical };
}

async function filesInTheWay(
  repo: Repository,
  { branch, from, to }: Move,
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

/** Makes a move that has been checked. False, with nothing changed, if the branch is no longer at `from`. */
export async function moveBranch(context: LockedContext, move: Move, kind: 'forward' | 'anywhere'): Promise<boolean> {
  const { repo } = context;
  const { branch, from, to } = move;
  if ((await repo.branchTip(branch)) !== from) return false;
  const worktree = await repo.worktreeOf(branch);
  try {
    if (worktree) await withSubmodules(context, worktree, () => moveWithFiles(repo, worktree, move, kind), to);
    else await moveRef(repo.git, move);
    return true;
  } catch (error) {
    await recoverMove(repo, branch).catch(() => {});
    const now = await repo.branchTip(branch);
    if (now === from) throw error;
    return now === to;
  }
}

async function moveWithFiles(
  repo: Repository,
  worktree: Worktree,
  move: Move,
  kind: 'forward' | 'anywhere',
): Promise<void> {
  const git = repo.at(worktree);
  const noteIntent = (pid?: number): void => writeState(intentPath(worktree), { ...move, git: pid && identify(pid) });
  const onStart = (pid: number): void => bestEffort(() => noteIntent(pid));
  noteIntent();
  // Git leaves a file alone if the index has it as the new commit does.
  if (move.identical) await stagePaths(git, move.identical);
  if (kind === 'forward') await fastForward(git, move.to, onStart);
  else {
    await switchFiles(git, move.from, move.to, onStart);
    await moveRef(git, move);
  }
  rmSync(intentPath(worktree));
}

function moveRef(git: Git, { branch, from, to }: Move): Promise<void> {
  return updateRefs(git, [{ ref: `refs/heads/${branch}`, to, expect: from }], 'worktree-llm: move');
}

export function isHalfMoved(worktree: Worktree): boolean {
  return statOf(intentPath(worktree)) !== undefined;
}

/**
 * Takes back the files that a move wrote before it was killed or the disk filled. Only a file that is missing, empty
 * or exactly the new commit's is touched, so a later edit stays. The caller holds the branch's lock.
 */
export async function recoverMove(repo: Repository, branch: string): Promise<void> {
  const worktree = await repo.worktreeOf(branch);
  const intent = worktree && readState<MoveUnderWay>(intentPath(worktree));
  if (!worktree || !intent) return;
  while (intent.git && isAlive(intent.git)) await sleep(20, undefined, { signal: repo.host.signal });
  if (intent.branch === branch && (await repo.branchTip(branch)) !== intent.to && !worktree.missing) {
    const git = repo.at(worktree);
    const changed = new Set(await changedPaths(git, intent.from, intent.to));
    for (const path of intent.identical ?? []) changed.delete(path);
    const ours = [];
    for (const entry of (await readStatus(git, { untracked: 'all' })).flatMap(withoutRename)) {
      if (!changed.has(entry.path) || (entry.staged !== '.' && entry.unstaged !== '.')) continue;
      if (!statOf(join(worktree.path, entry.path))?.size || (await fileMatches(git, intent.to, entry.path)))
        ours.push(entry);
    }
    for (const path of pathsOf(ours, 'untracked')) rmSync(encodeBytes(join(worktree.path, path)));
    await restorePaths(git, pathsOf(ours, 'changed'));
  }
  rmSync(intentPath(worktree));
}

function withoutRename(entry: StatusEntry): StatusEntry[] {
  return entry.from ? [entry, { ...entry, path: entry.from }] : [entry];
}
