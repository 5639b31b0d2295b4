// Branches that are based on other branches.
import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';
import type { Sha } from '../git/git.ts';
import { isAncestor, isShallow, mergeBase } from '../git/history.ts';
import type { Repository } from '../git/repository.ts';
import type { Context } from '../state/context.ts';
import type { Operation } from '../state/journal.ts';
import { allRecords, type BranchRecord, readRecord } from '../state/records.ts';
import { amendRecord } from './bookkeeping.ts';

export interface OwnStart {
  /** The commit that the branch's own commits come after. */
  commit: Sha;
  /** Where it meets the other history. If that is earlier, the commits between were once its base's. */
  meeting: Sha;
}

/** The recorded fork point counts only while it lies between the meeting with `onto` and the branch's tip. */
export async function ownStart(
  repo: Repository,
  branch: string,
  tip: Sha,
  onto: Sha,
  forkPoint = readRecord(repo, branch)?.forkPoint,
): Promise<OwnStart> {
  const { git } = repo;
  const meeting = forkPoint === onto && tip === onto ? tip : await mergeBase(git, tip, onto);
  if (meeting && forkPoint === meeting) return { commit: meeting, meeting };
  // A fork point that git gc has taken is no longer on the branch.
  const precedes = (a: Sha, b: Sha): Promise<boolean> => isAncestor(git, a, b).catch(() => false);
  if (meeting) {
    const valid = forkPoint && (await precedes(meeting, forkPoint)) && (await precedes(forkPoint, tip));
    return { commit: valid ? forkPoint : meeting, meeting };
  }
  const hint = (await isShallow(git))
    ? 'This clone is shallow. Run git fetch --unshallow, then the same command again'
    : 'Choose another target, or join them once with git merge --allow-unrelated-histories';
  throw new Failure('unrelated_histories', `${strong(branch)} shares no history with its target`, { hint });
}

/** Its base, that one's base and so on. */
export function ancestorsOf(repo: Repository, branch: string): string[] {
  const found: string[] = [];
  for (let base = readRecord(repo, branch)?.base; base && !found.includes(base); base = readRecord(repo, base)?.base) {
    found.push(base);
  }
  return found;
}

export function childrenOf(repo: Repository, parent: string): BranchRecord[] {
  return allRecords(repo).filter(({ base, branch }) => base === parent && branch !== parent);
}

/** Before a parent's commits are rewritten, notes how many of them each child has taken in since it forked. */
export async function noteForkPoints(
  repo: Repository,
  operation: Operation,
  parent: string,
  parentTip: Sha,
): Promise<void> {
  for (const { branch } of childrenOf(repo, parent)) {
    const tip = await repo.branchTip(branch);
    const start = tip && (await ownStart(repo, branch, tip, parentTip).catch(() => undefined));
    if (start) await amendRecord(repo, operation, branch, { forkPoint: start.commit }, parent);
  }
}

/** Children of a parent that was not merged keep its commits, as they were built on them. */
export async function reparentChildren(
  { repo, report }: Context,
  operation: Operation,
  parent: string,
  { base, merged }: { base: string; merged: boolean },
): Promise<void> {
  const inherited = merged ? {} : { forkPoint: readRecord(repo, parent)?.forkPoint };
  for (const { branch, landed } of childrenOf(repo, parent)) {
    await amendRecord(repo, operation, branch, { base: base === branch ? undefined : base, ...inherited }, parent);
    const tip = await repo.branchTip(branch);
    if (tip && tip !== landed && base !== branch) report.info(`${strong(branch)} now merges into ${base}`);
  }
}
