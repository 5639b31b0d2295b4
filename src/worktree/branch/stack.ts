// Stacks: branches that are based on other branches. A branch's base is its parent, and the branch is that base's child.

import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { isAncestor, mergeBase } from '../../git/history/ancestry.ts';
import { isFoundNowhereElse } from '../../git/history/found-nowhere-else.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { hasRewriteOf } from '../../git/history/rewritten-commits.ts';
import { isShallow } from '../../git/history/shallow.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';
import type { Operation } from '../../state/journal.ts';
import { type BranchRecord, childrenOf, readRecord } from '../../state/records.ts';
import { amendRecord } from './change-record.ts';

export interface OwnCommitsStart {
  /** The commit that the branch's own commits come after. */
  commit: Sha;
  /**
   * The merge base with the target. Any commits from the merge base up to `commit` once belonged to the branch's base.
   */
  commonAncestor: Sha;
}

/**
 * Finds where the branch's own commits start. Commits up to the recorded fork point that `onto` lacks are left out only
 * if nothing is lost: the base has them in a new form, or another branch still holds them. Otherwise they count as the
 * branch's own.
 */
export async function ownCommitsStart(
  repo: Repository,
  branch: string,
  tip: Sha,
  onto: Sha,
  { forkPoint, superseded }: Partial<BranchRecord> = readRecord(repo, branch) ?? {},
): Promise<OwnCommitsStart> {
  const commonAncestor = await mergeBase(repo.git, tip, onto);
  if (!commonAncestor) throw await unrelatedHistories(repo.git, branch);
  if (!forkPoint || forkPoint === commonAncestor) return { commit: commonAncestor, commonAncestor };
  const leavesOut = await canLeaveOut(repo.git, { branch, tip, onto, commonAncestor, forkPoint, superseded });
  return { commit: leavesOut ? forkPoint : commonAncestor, commonAncestor };
}

/** Whether nothing is lost if the commits from the merge base up to the fork point are left out of the branch. */
async function canLeaveOut(
  git: Git,
  commits: { branch: string; tip: Sha; onto: Sha; commonAncestor: Sha; forkPoint: Sha; superseded?: Sha },
): Promise<boolean> {
  const { branch, tip, onto, commonAncestor, forkPoint, superseded } = commits;
  // A fork point that git gc has deleted is no longer on the branch.
  const precedes = (a: Sha, b: Sha): Promise<boolean> => isAncestor(git, a, b).catch(() => false);
  const isOnBranch = (await precedes(commonAncestor, forkPoint)) && (await precedes(forkPoint, tip));
  if (!isOnBranch) return false;
  if (superseded === forkPoint || (await hasRewriteOf(git, commonAncestor, forkPoint, onto))) return true;
  if (!(await isFoundNowhereElse(git, forkPoint, branch, true))) return true;
  return (await integrationOf(git, forkPoint, onto)).kind === 'integrated';
}

async function unrelatedHistories(git: Git, branch: string): Promise<Failure> {
  const hint = (await isShallow(git))
    ? 'This clone is shallow. Run git fetch --unshallow, then the same command again'
    : 'Choose another target, or join them once with git merge --allow-unrelated-histories';
  return new Failure('unrelated_histories', `${strong(branch)} shares no history with its target`, { hint });
}

/** The branch's base, the base of that base, and so on. */
export function ancestorsOf(repo: Repository, branch: string): string[] {
  const found: string[] = [];
  for (let base = readRecord(repo, branch)?.base; base && !found.includes(base); base = readRecord(repo, base)?.base) {
    found.push(base);
  }
  return found;
}

/**
 * Call this before a parent's commits are rewritten. Each child's fork point moves up to the last of the parent's commits
 * that the child has, so that the child's own commits can still be told from the parent's.
 */
export async function advanceForkPoints(
  repo: Repository,
  operation: Operation,
  parent: string,
  parentTip: Sha,
): Promise<void> {
  for (const { branch } of childrenOf(repo, parent)) {
    const tip = await repo.branchTip(branch);
    const start = tip && (await ownCommitsStart(repo, branch, tip, parentTip).catch(() => undefined));
    if (start)
      await amendRecord(repo, operation, branch, { forkPoint: start.commit, superseded: start.commit }, parent);
  }
}

/**
 * For a parent that is merged or removed: makes `base` the base of the parent's children. A child keeps the parent's
 * commits as its own if the parent was not merged, or was merged into that child.
 */
export async function handOverChildren(
  { repo, report }: Context,
  operation: Operation,
  parent: string,
  { tip: parentTip, base, merged }: { tip: Sha; base: string; merged: boolean },
): Promise<void> {
  await advanceForkPoints(repo, operation, parent, parentTip);
  const { forkPoint, superseded, base: grandparent } = readRecord(repo, parent) ?? {};
  for (const { branch, landed } of childrenOf(repo, parent)) {
    const isTarget = branch === base;
    const inherited = merged && !isTarget ? {} : { forkPoint, superseded };
    const next = isTarget ? grandparent : base;
    await amendRecord(repo, operation, branch, { base: next, ...inherited }, parent);
    const tip = await repo.branchTip(branch);
    if (tip && tip !== landed && next) report.info(`${strong(branch)} now merges into ${next}`);
  }
}
