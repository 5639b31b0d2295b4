// The rule for "safe to remove". `git worktree-clean` removes by this rule, and the list marks its rows by it.
import { otherAgentsAtWork } from '../agents/sessions/status.ts';
import type { Context } from '../context/context.ts';
import { isInside } from '../core/files.ts';
import { isLongLived } from '../git/refs/long-lived.ts';
import type { ReflogEntry } from '../git/refs/reflogs.ts';
import type { Sha } from '../git/run.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import type { WorkingDirectory } from '../platform/processes/process-source.ts';
import { type BranchRecord, hasRecord } from '../state/records.ts';

export interface MergedBranch {
  branch: string;
  tip: Sha;
  record: BranchRecord | undefined;
  reflog: readonly ReflogEntry[] | undefined;
}

/** The facts that are slow to find out. A clean-up asks afresh, and the list answers with what it has read already. */
export interface WorktreeEvidence {
  /** Why the worktree cannot go however clean it is, such as another worktree that lies inside it. */
  protection(): Promise<string | undefined>;
  hasUncommittedWork(): Promise<boolean>;
  /** Undefined on a system that does not tell which programs are running where. */
  programs: readonly WorkingDirectory[] | undefined;
}

export type Safety = { kind: 'safe' } | { kind: 'unsafe'; reason: string };

const SAFE: Safety = { kind: 'safe' };
const unsafe = (reason: string): Safety => ({ kind: 'unsafe', reason });

/**
 * Whether a branch with nothing left to merge is finished. A long-lived branch is never finished. Nor is a branch that
 * has never had a commit of its own, which only looks merged.
 */
export function isFinished({ branch, tip, record, reflog = [] }: MergedBranch): boolean {
  if (isLongLived(branch)) return false;
  if (record?.landed === tip) return true;
  return record?.forkPoint !== tip && reflog.some(({ commit }) => commit !== tip);
}

/** Whether removing the worktree would lose no file and disturb nobody. */
export async function safetyOf(
  { repo, host }: Context,
  worktree: Worktree,
  evidence: WorktreeEvidence,
): Promise<Safety> {
  const { path, branch, locked, missing, paused } = worktree;
  if (locked !== undefined) return unsafe('it is locked');
  const protection = await evidence.protection();
  if (protection) return unsafe(protection);
  if (missing) return SAFE;
  if (paused) return unsafe(`it is in the middle of git ${paused}`);
  if (await evidence.hasUncommittedWork()) return unsafe('it has uncommitted work');
  if (isInside(host.cwd, path)) return unsafe('you are in it');
  if (!evidence.programs) return unsafe('this system does not tell whether a program is running there');
  const user = otherAgentsAtWork(host, worktree)[0] ?? evidence.programs.find(({ cwd }) => isInside(cwd, path));
  if (user) return unsafe(`${user.name} is running there`);
  return branch && hasRecord(repo, branch) ? SAFE : unsafe('it was made with plain git, and never adopted');
}
