// Branches that are based on other branches.

import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { isAncestor, mergeBase } from '../../git/history/ancestry.ts';
import { isFoundNowhereElse } from '../../git/history/found-nowhere-else.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { hasRewriteOf } from '../../git/history/rewritten-commits.ts';
import { isShallow } from '../../git/history/shallow.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Operation } from '../../state/journal.ts';
import { type BranchRecord, childrenOf, readRecord } from '../../state/records.ts';
import { amendRecord } from './change-record.ts';

export interface OwnStart {
  /** The commit that the branch's own commits come after. */
  commit: Sha;
  /**
   * The merge base with the target. Any commits from the merge base up to `commit` once belonged to the branch's base.
   */
  meeting: Sha;
}

/**
 * Finds where the branch's own commits start. Commits up to the recorded fork point that `onto` lacks are left out only
 * if nothing is lost: the base has them in a new form, or another branch still holds them. Otherwise they count as the
 * branch's own.
 */
export async function ownStart(
  repo: Repository,
  branch: string,
  tip: Sha,
  onto: Sha,
  { forkPoint, superseded }: Partial<BranchRecord> = readRecord(repo, branch) ?? {},
): Promise<OwnStart> {
  const { git } = repo;
  const meeting = await mergeBase(git, tip, onto);
  if (meeting && (!forkPoint || forkPoint === meeting)) return { commit: meeting, meeting };
  // A fork point that git gc has taken is no longer on the branch.
  const precedes = (a: Sha, b: Sha): Promise<boolean> => isAncestor(git, a, b).catch(() => false);
  if (meeting && forkPoint) {
    const isDispensable =
      (await precedes(meeting, forkPoint)) &&
      (await precedes(forkPoint, tip)) &&
      (superseded === forkPoint ||
        (await hasRewriteOf(git, meeting, forkPoint, onto)) ||
        !(await isFoundNowhereElse(git, forkPoint, branch, true)) ||
        (await integrationOf(git, forkPoint, onto)).kind === 'integrated');
    return { commit: isDispensable ? forkPoint : meeting, meeting };
  }
  const hint = (await isShallow(git))
    ? 'This clone is shallow. Run git fetch --unshallow, then the same command again'
    : 'Choose another target, or join them once with git merge --allow-unrelated-histories';
  throw new Failure('unrelated_histories', `${strong(branch)} shares no history with its target`, { hint });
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
 * Call this before a parent's commits are rewritten. It moves each child's fork point up to the last of those commits
 * that the child has.
 */
export async function noteForkPoints(
  repo: Repository,
  operation: Operation,
  parent: string,
  parentTip: Sha,
): Promise<void> {
  for (const { branch } of childrenOf(repo, parent)) {
    const tip = await repo.branchTip(branch);
    const start = tip && (await ownStart(repo, branch, tip, parentTip).catch(() => undefined));
    if (start)
      await amendRecord(repo, operation, branch, { forkPoint: start.commit, superseded: start.commit }, parent);
  }
}

/**
 * Gives the children of `parent` a new base. A child keeps the parent's commits as its own if the parent was not
 * merged, or was merged into that child.
 */
async function reparentChildren(
  { repo, report }: Context,
  operation: Operation,
  parent: string,
  { base, merged }: { base: string; merged: boolean },
): Promise<void> {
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

/** For a parent that is merged or removed: makes `base` the base of the parent's children. */
export async function handOverChildren(
  context: Context,
  operation: Operation,
  parent: string,
  { tip, base, merged }: { tip: Sha; base: string; merged: boolean },
): Promise<void> {
  await noteForkPoints(context.repo, operation, parent, tip);
  await reparentChildren(context, operation, parent, { base, merged });
}
