// Decides which worktrees and branches `git worktree-clean` removes.
import type { CleanCandidate } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { renderStrong } from '../../core/text.ts';
import { hasCommitsOnNoBranch } from '../../git/history/found-nowhere-else.ts';
import { hasUncommittedWork } from '../../git/index/uncommitted-work.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { type Safety, safetyOf } from '../../overview/safe-to-remove.ts';
import { workingDirectories } from '../../platform/processes/liveness.ts';
import type { WorkingDirectory } from '../../platform/processes/process-source.ts';
import { busyAmong } from '../branch/lock.ts';
import type { Located } from '../locate.ts';
import { protectionOf } from '../remove/protected-worktrees.ts';
import { type BranchFinding, examineBranches } from './branch-states.ts';

export interface PlannedRemoval {
  kind: 'remove';
  item: Located;
  candidate: CleanCandidate;
  /** The branch's tip when it was judged. Undefined for a missing worktree whose branch was not examined. */
  tip: Sha | undefined;
}

/** A `spare` item would have been removed but for `reason`, so the user is told. A `keep` item is still in use. */
type Verdict = PlannedRemoval | { kind: 'spare'; item: Located; reason: string } | { kind: 'keep' };

const UNIQUE_COMMITS = 'it has commits found nowhere else';

/** Every linked worktree, and every branch that has no worktree. The default branch is left out. */
export async function everythingToJudge(repo: Repository): Promise<Located[]> {
  const [worktrees, branches, defaultBranch] = await Promise.all([
    repo.worktrees(),
    repo.refs.names('refs/heads/'),
    repo.defaultBranch(),
  ]);
  const checkedOut = new Set(worktrees.map(({ branch }) => branch));
  return [
    ...worktrees.filter(({ isMain }) => !isMain).map((worktree) => ({ branch: worktree.branch, worktree })),
    ...branches.filter((branch) => !checkedOut.has(branch)).map((branch) => ({ branch, worktree: undefined })),
  ].filter(({ branch }) => branch !== defaultBranch);
}

/** One verdict for each item. An item that cannot be examined is spared, and the others are still judged. */
export async function judge(context: Context, items: readonly Located[], staleDays?: number): Promise<Verdict[]> {
  let findings: Map<string, BranchFinding>;
  try {
    findings = await examineBranches(context.repo, items, staleDays);
  } catch (error) {
    const reason = reasonOf(error);
    return items.length > 1 ? judgeEachHalf(context, items, staleDays) : items.map((item) => spare(item, reason));
  }
  const branches = items.flatMap(({ branch }) => branch ?? []);
  const busy = busyAmong(context.repo, branches);
  const byBranch = items.map((item) => judgeBranch(item, findings.get(item.branch ?? ''), busy));
  return spareUnsafeWorktrees(context, byBranch);
}

/** One damaged branch makes git fail for all the branches in a query. Judging each half isolates that branch. */
async function judgeEachHalf(context: Context, items: readonly Located[], staleDays?: number): Promise<Verdict[]> {
  const middle = Math.ceil(items.length / 2);
  const first = await judge(context, items.slice(0, middle), staleDays);
  const second = await judge(context, items.slice(middle), staleDays);
  return [...first, ...second];
}

/**
 * The verdict that follows from the branch alone. A detached HEAD, an alias and a long-lived branch have no finding.
 */
function judgeBranch(item: Located, finding: BranchFinding | undefined, busy: ReadonlySet<string>): Verdict {
  const { branch, worktree } = item;
  const { tip, state = 'open', isExpendable = false } = finding ?? {};
  const reason = worktree?.missing ? 'missing' : state;
  if (reason === 'open') return { kind: 'keep' };
  if (reason === 'new') return worktree ? spare(item, 'it is new, with no commits yet') : { kind: 'keep' };
  if (branch && busy.has(branch)) return spare(item, 'another command is using it');

  const remove = (deletesBranch: boolean): Verdict => {
    const candidate: CleanCandidate = { branch, path: worktree?.path, reason, delete_branch: deletesBranch };
    return { kind: 'remove', item, candidate, tip };
  };
  // A directory that has gone missing is no sign that its branch is finished.
  if (reason === 'missing') return remove(state === 'merged');
  if (isExpendable) return remove(true);
  // An idle worktree can go while its branch stays to keep the commits.
  if (reason === 'stale' && worktree) return remove(false);
  return spare(item, UNIQUE_COMMITS);
}

/** The same verdicts, except that a worktree that is not safe to remove is spared. */
async function spareUnsafeWorktrees(context: Context, verdicts: readonly Verdict[]): Promise<Verdict[]> {
  const removals = verdicts.filter((verdict) => verdict.kind === 'remove');
  const worktrees = removals.flatMap(({ item }) => item.worktree ?? []);
  const programs = worktrees.length > 0 ? workingDirectories() : [];
  const answers = await mapInParallel(worktrees, (worktree) => checkSafety(context, worktree, programs));
  const safeties = new Map(worktrees.map((worktree, index) => [worktree, answers[index]]));
  return verdicts.map((verdict) => {
    if (verdict.kind !== 'remove' || !verdict.item.worktree) return verdict;
    const safety = safeties.get(verdict.item.worktree);
    return safety?.kind === 'unsafe' ? spare(verdict.item, safety.reason) : verdict;
  });
}

/** A worktree that cannot be examined is unsafe. */
async function checkSafety(
  context: Context,
  worktree: Worktree,
  programs: WorkingDirectory[] | undefined,
): Promise<Safety> {
  const { repo } = context;
  try {
    return await safetyOf(context, worktree, {
      protection: () => whyProtected(repo, worktree),
      hasUncommittedWork: () => hasUncommittedWork(repo, worktree),
      programs,
    });
  } catch (error) {
    return { kind: 'unsafe', reason: reasonOf(error) };
  }
}

async function whyProtected(repo: Repository, worktree: Worktree): Promise<string | undefined> {
  const protection = await protectionOf(repo, worktree);
  if (protection) return renderStrong(protection.message);
  return (await hasCommitsOnNoBranch(repo.git, worktree)) ? UNIQUE_COMMITS : undefined;
}

const spare = (item: Located, reason: string): Verdict => ({ kind: 'spare', item, reason });

const reasonOf = (error: unknown): string => renderStrong(tolerate(error).message);
