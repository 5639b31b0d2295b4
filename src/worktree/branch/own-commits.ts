// Which commits are a branch's own. Merge and sync rebase only those, and a squash joins only those.
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { isAncestor, mergeBase } from '../../git/history/ancestry.ts';
import { isFoundNowhereElse } from '../../git/history/found-nowhere-else.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { hasRewriteOf } from '../../git/history/rewritten-commits.ts';
import { isShallow } from '../../git/history/shallow.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';
import { type BranchRecord, readRecord } from '../../state/records.ts';

export interface OwnCommitsStart {
  /** The commit that the branch's own commits come after. */
  commit: Sha;
  /** The merge base with the target. Any commits from there up to `commit` once belonged to the branch's base. */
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
