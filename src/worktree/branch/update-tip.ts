// Moves a branch together with the files of the worktree that has it checked out.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bestEffort } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { changedPaths } from '../../git/history/history.ts';
import { pathsOf, readStatus, refuseUnmerged, type StatusEntry } from '../../git/index/status.ts';
import { updateRefs } from '../../git/refs/refs.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { fastForward, fileMatches, restorePaths, switchFiles } from '../../git/worktrees/checkout.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { identify, isAlive, type ProcessIdentity } from '../../platform/liveness.ts';
import { checkoutStatePath, readState, writeState } from '../../state/store.ts';
import { requireSettled } from '../guards.ts';
import { refuseOverlap } from './overwrite-check.ts';

export interface Move {
  branch: string;
  from: Sha;
  to: Sha;
}

/** On disk for as long as the files may be half way between two commits. */
interface Intent extends Move {
  git?: ProcessIdentity;
}

const intentPath = (worktree: Worktree): string => checkoutStatePath(worktree, 'moving.json');

/** Throws what would stop the move. `writer` begins that sentence. The caller holds the branch's lock. */
export async function checkMove(repo: Repository, { branch, from, to }: Move, writer: string): Promise<void> {
  const worktree = await repo.worktreeOf(branch);
  if (!worktree) return;
  requireSettled(worktree);
  const [status, paths] = await Promise.all([
    readStatus(repo.at(worktree), { ignored: true }),
    changedPaths(repo.git, from, to),
  ]);
  refuseUnmerged(status);
  refuseOverlap(worktree, status, paths, writer);
}

/** Makes a move that has been checked. False, with nothing changed, if the branch is no longer at `from`. */
export async function moveBranch(repo: Repository, move: Move, kind: 'forward' | 'anywhere'): Promise<boolean> {
  const { branch, from, to } = move;
  if ((await repo.branchTip(branch)) !== from) return false;
  const worktree = await repo.worktreeOf(branch);
  const git = worktree ? repo.at(worktree) : repo.git;
  const note = (pid?: number): void =>
    worktree && writeState(intentPath(worktree), { ...move, git: pid && identify(pid) });
  const shelter = (pid: number): void => bestEffort(() => note(pid));
  try {
    note();
    if (worktree && kind === 'forward') await fastForward(git, to, shelter);
    else {
      if (worktree) await switchFiles(git, from, to, shelter);
      await updateRefs(git, [{ ref: `refs/heads/${branch}`, to, expect: from }], 'worktree-llm: move');
    }
    if (worktree) rmSync(intentPath(worktree));
    return true;
  } catch (error) {
    await recoverMove(repo, branch).catch(() => {});
    const now = await repo.branchTip(branch);
    if (now === from) throw error;
    return now === to;
  }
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
  const intent = worktree && readState<Intent>(intentPath(worktree));
  if (!worktree || !intent) return;
  while (intent.git && isAlive(intent.git)) await sleep(20, undefined, { signal: repo.host.signal });
  if (intent.branch === branch && (await repo.branchTip(branch)) !== intent.to && !worktree.missing) {
    const git = repo.at(worktree);
    const changed = new Set(await changedPaths(git, intent.from, intent.to));
    const ours = [];
    for (const entry of (await readStatus(git, { untracked: 'all' })).flatMap(withoutRename)) {
      if (!changed.has(entry.path) || (entry.staged !== '.' && entry.unstaged !== '.')) continue;
      if (!statOf(join(worktree.path, entry.path))?.size || (await fileMatches(git, intent.to, entry.path)))
        ours.push(entry);
    }
    for (const path of pathsOf(ours, 'untracked')) rmSync(join(worktree.path, path));
    await restorePaths(git, pathsOf(ours, 'changed'));
  }
  rmSync(intentPath(worktree));
}

function withoutRename(entry: StatusEntry): StatusEntry[] {
  return entry.from ? [entry, { ...entry, path: entry.from }] : [entry];
}
