// Decides which worktrees and branches `git worktree-clean` removes.
import { otherAgentsAtWork } from '../../agents/sessions/status.ts';
import type { CleanCandidate } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { isInside } from '../../core/files.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { renderStrong } from '../../core/text.ts';
import { isFoundNowhereElse } from '../../git/history/history.ts';
import { hasUncommittedWork } from '../../git/index/staging-policy.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { workingDirectories } from '../../platform/liveness.ts';
import type { WorkingDirectory } from '../../platform/process-source.ts';
import { hasRecord } from '../../state/records.ts';
import { busyAmong } from '../branch/lock.ts';
import type { Located } from '../locate.ts';
import { protectionOf } from '../remove/protection.ts';
import { type BranchFinding, examineBranches } from './findings.ts';

export interface PlannedRemoval {
  kind: 'remove';
  item: Located;
  candidate: CleanCandidate;
  /** The tip that was judged. */
  tip: Sha | undefined;
}

/**
 * A `spare` item would have been removed but for `reason`, so the user is told. A `keep` item is simply still in use.
 */
export type Verdict = PlannedRemoval | { kind: 'spare'; item: Located; reason: string } | { kind: 'keep' };

const UNIQUE_COMMITS = 'it has commits found nowhere else';

/** Every linked worktree, and every branch that has no worktree. The default branch is left out. */
export async function everythingToJudge(repo: Repository): Promise<Located[]> {
  const [worktrees, branches, trunk] = await Promise.all([
    repo.worktrees(),
    repo.refs.names('refs/heads/'),
    repo.defaultBranch(),
  ]);
  const checkedOut = new Set(worktrees.map(({ branch }) => branch));
  return [
    ...worktrees.filter(({ isMain }) => !isMain).map((worktree) => ({ branch: worktree.branch, worktree })),
    ...branches.filter((branch) => !checkedOut.has(branch)).map((branch) => ({ branch, worktree: undefined })),
  ].filter(({ branch }) => branch !== trunk);
}

/** One verdict for each item. An item that cannot be examined is spared, and costs the others nothing. */
export async function judge(context: Context, items: readonly Located[], staleDays?: number): Promise<Verdict[]> {
  let findings: Map<string, BranchFinding>;
  try {
    findings = await examineBranches(context.repo, items, staleDays);
  } catch (error) {
    const reason = reasonOf(error);
    if (items.length <= 1) return items.map((item) => spare(item, reason));
    // One damaged branch makes git fail for all the branches, so it is found by halving.
    const half = Math.ceil(items.length / 2);
    const first = await judge(context, items.slice(0, half), staleDays);
    return [...first, ...(await judge(context, items.slice(half), staleDays))];
  }
  const busy = busyAmong(
    context.repo,
    items.flatMap(({ branch }) => branch ?? []),
  );
  const verdicts = items.map((item) => verdictOn(item, findings.get(item.branch ?? ''), busy));
  const worktreesToGo = verdicts.flatMap((verdict) => (verdict.kind === 'remove' && verdict.item.worktree) || []);
  const obstacles = await obstaclesIn(context, worktreesToGo);
  return verdicts.map((verdict) => {
    const obstacle = verdict.kind === 'remove' && obstacles.get(verdict.item.worktree);
    return obstacle ? spare(verdict.item, obstacle) : verdict;
  });
}

const spare = (item: Located, reason: string): Verdict => ({ kind: 'spare', item, reason });

/** Judges the branch alone. `obstaclesIn` then looks at the worktree. */
function verdictOn(item: Located, finding: BranchFinding | undefined, busy: ReadonlySet<string>): Verdict {
  const { branch, worktree } = item;
  const { tip, state = 'open', isExpendable = false } = finding ?? {};
  const reason = worktree?.missing ? 'missing' : state;
  if (reason === 'new' && worktree) return spare(item, 'it is new, with no commits yet');
  if (reason === 'new' || reason === 'open') return { kind: 'keep' };
  if (branch && busy.has(branch)) return spare(item, 'another command is using it');
  if (!isExpendable && (!worktree || reason === 'upstream_gone')) return spare(item, UNIQUE_COMMITS);

  // A directory that has gone missing is no sign that its branch is finished.
  const deletesBranch = reason === 'missing' ? state === 'merged' : isExpendable;
  const candidate: CleanCandidate = { branch, path: worktree?.path, reason, delete_branch: deletesBranch };
  return { kind: 'remove', item, candidate, tip };
}

/** Why each worktree must stay, for those that must. */
async function obstaclesIn(
  context: Context,
  worktrees: readonly Worktree[],
): Promise<Map<Worktree | undefined, string | undefined>> {
  const processes = worktrees.length > 0 ? workingDirectories() : [];
  const obstacles = await mapInParallel(worktrees, (each) => obstacleIn(context, each, processes).catch(reasonOf));
  return new Map(worktrees.map((worktree, index) => [worktree, obstacles[index]]));
}

const reasonOf = (error: unknown): string => renderStrong(tolerate(error).message);

async function obstacleIn(
  { repo, host }: Context,
  worktree: Worktree,
  processes: WorkingDirectory[] | undefined,
): Promise<string | undefined> {
  const { path, branch, locked, missing, paused, head, detached } = worktree;
  if (locked !== undefined) return 'it is locked';
  const protection = await protectionOf(repo, worktree);
  if (protection) return renderStrong(protection.message);
  if (detached && head && (await isFoundNowhereElse(repo.git, head))) return UNIQUE_COMMITS;
  if (missing) return undefined;
  if (paused) return `it is in the middle of git ${paused}`;
  if (await hasUncommittedWork(repo, worktree)) return 'it has uncommitted work';
  if (isInside(host.cwd, path)) return 'you are in it';
  if (!processes) return 'this system does not tell whether a program is running there';
  const user = otherAgentsAtWork(host, worktree)[0] ?? processes.find(({ cwd }) => isInside(cwd, path));
  if (user) return `${user.name} is running there`;
  return branch && hasRecord(repo, branch) ? undefined : 'it was made with plain git, and never adopted';
}
