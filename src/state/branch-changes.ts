// Keeps the records true when plain git renames a worktree's branch, or switches the worktree to a new branch.
import { tolerate } from '../core/failure.ts';
import { isAncestor } from '../git/history/ancestry.ts';
import { isLongLived } from '../git/refs/long-lived.ts';
import { readReflog } from '../git/refs/reflogs.ts';
import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { allRecords, type BranchRecord, childrenOf, readRecord, replaceRecord, updateRecord } from './records.ts';

/** Call this before reading the base of these worktrees' branches. By default, every worktree is looked at. */
export async function followBranchChanges(repo: Repository, worktrees?: readonly Worktree[]): Promise<void> {
  const newcomers = (worktrees ?? (await worktreesWithNoBase(repo))).filter(
    ({ isMain, branch, path }) => !isMain && branch && isNewTo(repo, branch, path),
  );
  for (const record of newcomers.length > 0 ? allRecords(repo) : []) {
    const { branch, head } = newcomers.find(({ path }) => path === record.path) ?? {};
    if (!branch) continue;
    const oldTip = await repo.branchTip(record.branch);
    if (!oldTip) await followRename(repo, record, branch);
    else if (head && (await carriesOn(repo, { branch, tip: head }, record.forkPoint ?? oldTip)))
      await followSwitch(repo, record, branch);
  }
}

/**
 * As `followBranchChanges`, but a failure is ignored: a visit to a worktree must work with a read-only git directory
 * too.
 */
export async function tryToFollowBranchChanges(repo: Repository, worktrees?: readonly Worktree[]): Promise<void> {
  await followBranchChanges(repo, worktrees).catch(tolerate);
}

function worktreesWithNoBase(repo: Repository): Promise<Worktree[]> {
  const based = new Set(allRecords(repo).flatMap(({ branch, base }) => (base === undefined ? [] : branch)));
  return repo.worktreesOn((branch) => branch !== undefined && !based.has(branch));
}

/**
 * Whether the branch's record names neither a base nor the worktree at `path`. That a record exists is not enough, as
 * starting an agent makes a record with neither field.
 */
function isNewTo(repo: Repository, branch: string, path: string): boolean {
  try {
    const record = readRecord(repo, branch);
    return record?.base === undefined && record?.path !== path;
  } catch {
    // A damaged record is reported by whatever needs it.
    return false;
  }
}

async function followRename(repo: Repository, record: BranchRecord, branch: string): Promise<void> {
  // The children are updated first: once the new name has its record, an interrupted rename is not followed again.
  for (const child of childrenOf(repo, record.branch)) await updateRecord(repo, child.branch, { base: branch });
  await replaceRecord(repo, branch, (own) => ({ ...record, ...own, branch }));
  await replaceRecord(repo, record.branch, () => undefined);
}

/** The new branch takes over the worktree, with its base and its purpose. The old branch stays, without a worktree. */
async function followSwitch(repo: Repository, record: BranchRecord, branch: string): Promise<void> {
  if (record.base === branch) return;
  // A branch from a remote gets no fork point, as a fork point marks a branch as started in this repository.
  const forkPoint = (await wasCheckedOutFromRemote(repo, branch)) ? undefined : record.forkPoint;
  await replaceRecord(repo, branch, (own) => ({ ...record, forkPoint, landed: undefined, ...own, branch }));
  await updateRecord(repo, record.branch, { path: undefined });
}

async function wasCheckedOutFromRemote({ git, config }: Repository, branch: string): Promise<boolean> {
  if (config.upstream(branch)?.branch !== branch) return false;
  const creation = (await readReflog(git, `refs/heads/${branch}`)).at(-1);
  return /^branch: Created from (refs\/remotes\/)?[^/]+\//.test(creation?.message ?? '');
}

/** Whether a branch carries on the work that began at `start`, and was not checked out only to be looked at. */
async function carriesOn(
  repo: Repository,
  { branch, tip }: { branch: string; tip: Sha },
  start: Sha,
): Promise<boolean> {
  if (isLongLived(branch) || branch === (await repo.defaultBranch())) return false;
  return isAncestor(repo.git, start, tip).catch(() => false);
}
