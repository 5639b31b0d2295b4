// Stacks: branches that are based on other branches. A branch is the child of its base, which is its parent.

import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Operation } from '../../state/journal.ts';
import { childrenOf, readRecord } from '../../state/records.ts';
import { amendRecord } from './change-record.ts';
import { ownCommitsStart } from './own-commits.ts';

/** The branch's base, the base of that base, and so on. */
export function ancestorsOf(repo: Repository, branch: string): string[] {
  const found: string[] = [];
  for (let base = readRecord(repo, branch)?.base; base && !found.includes(base); base = readRecord(repo, base)?.base) {
    found.push(base);
  }
  return found;
}

/**
 * Call this before a parent's commits are rewritten. Each child's fork point moves up to the last of the parent's
 * commits that the child has, so that the child's own commits can still be told from the parent's.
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
