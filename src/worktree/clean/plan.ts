// Decides what a clean-up takes.
import { agentOf, otherAgentsAtWork } from '../../agents/sessions/sessions.ts';
import type { CleanCandidate } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { isInside } from '../../core/files.ts';
import { DAY_MS, renderStrong } from '../../core/text.ts';
import { isFoundNowhereElse } from '../../git/history/history.ts';
import { summarizeCommits } from '../../git/history/many-commits.ts';
import { readStatus } from '../../git/index/status.ts';
import { hasEverMoved, lastMoved } from '../../git/refs/branches.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { workingDirectories } from '../../platform/liveness.ts';
import { readRecord } from '../../state/records.ts';
import { isBranchBusy } from '../branch/lock.ts';
import { isMerged } from '../branch/merged.ts';
import { isLongLived } from '../branch/sharing.ts';
import type { Located } from '../locate.ts';
import { protectionOf } from '../remove/remove-one.ts';

export type Verdict =
  { kind: 'remove'; candidate: CleanCandidate } | { kind: 'spare'; reason: string } | { kind: 'keep' };

/** Every linked worktree, and every branch that has none. */
export async function everyPlace(repo: Repository): Promise<Located[]> {
  const [worktrees, branches, trunk] = await Promise.all([
    repo.worktrees(),
    repo.refs.names('refs/heads/'),
    repo.defaultBranch(),
  ]);
  const bare = branches.filter((name) => !worktrees.some(({ branch }) => branch === name)).sort();
  return [
    ...worktrees.filter(({ isMain }) => !isMain).map((worktree) => ({ branch: worktree.branch, worktree })),
    ...bare.map((branch) => ({ branch, worktree: undefined })),
  ].filter(({ branch }) => branch !== trunk);
}

export async function judge(context: Context, place: Located, staleDays: number | undefined): Promise<Verdict> {
  const { repo } = context;
  const { branch, worktree } = place;
  const tip = branch && (await repo.branchTip(branch));
  const isOwn = !!branch && !!tip && !isLongLived(branch);
  const merged = isOwn && (await isMerged(repo, branch, tip));
  const isFresh = merged && (await isNew(repo, branch, tip));
  const reasons = {
    missing: !!worktree?.missing,
    merged: merged && !isFresh,
    upstream_gone: isOwn && (await hasLostUpstream(repo, branch)),
    stale: isOwn && staleDays !== undefined && Date.now() - (await lastActive(repo, place, tip)) >= staleDays * DAY_MS,
  };
  const reason = (Object.keys(reasons) as CleanCandidate['reason'][]).find((name) => reasons[name]);
  if (!reason) return isFresh && worktree ? { kind: 'spare', reason: 'it is new' } : { kind: 'keep' };

  const obstacle =
    branch && isBranchBusy(repo, branch)
      ? 'another command is using it'
      : worktree && (await obstacleIn(context, worktree));
  if (obstacle) return { kind: 'spare', reason: obstacle };
  const isSafe = isOwn && (merged || !(await isFoundNowhereElse(repo.git, tip, branch)));
  if (!isSafe && (!worktree || reason === 'upstream_gone'))
    return { kind: 'spare', reason: 'it has commits found nowhere else' };
  const deletes = isSafe && (reason !== 'missing' || reasons.merged);
  return { kind: 'remove', candidate: { branch, path: worktree?.path, reason, delete_branch: deletes } };
}

/** A branch with no commits of its own yet looks merged. */
async function isNew(repo: Repository, branch: string, tip: Sha): Promise<boolean> {
  const { landed, forkPoint } = readRecord(repo, branch) ?? {};
  return landed !== tip && (forkPoint === tip || !(await hasEverMoved(repo.git, branch)));
}

async function hasLostUpstream({ config, refs }: Repository, branch: string): Promise<boolean> {
  const upstream = config.upstream(branch);
  // Without a refspec for all branches, no copy is kept of the one that it follows.
  const isCopied = config.all(`remote.${upstream?.remote}.fetch`).some(({ value }) => value.includes('*'));
  return !!upstream && isCopied && !(await refs.resolve(upstream.ref));
}

async function lastActive(repo: Repository, { branch, worktree }: Located, tip: Sha): Promise<number> {
  const [[commit], ...moves] = await Promise.all([
    summarizeCommits(repo.git, [tip]),
    lastMoved(repo.git, `refs/heads/${branch}`),
    worktree && !worktree.missing ? lastMoved(repo.at(worktree), 'HEAD') : 0,
  ]);
  return Math.max(...moves, 1000 * (commit?.time ?? 0), 1000 * ((worktree && agentOf(worktree)?.since) ?? 0));
}

async function obstacleIn({ repo, host }: Context, worktree: Worktree): Promise<string | undefined> {
  const { path, branch, locked, missing, paused, head, detached } = worktree;
  if (locked !== undefined) return 'it is locked';
  const protection = await protectionOf(repo, worktree);
  if (protection) return renderStrong(protection.message);
  if (detached && head && (await isFoundNowhereElse(repo.git, head))) return 'it has commits found nowhere else';
  if (missing) return undefined;
  if (paused) return `it is in the middle of git ${paused}`;
  if ((await readStatus(repo.at(worktree))).length > 0) return 'it has uncommitted work';
  if (isInside(host.cwd, path)) return 'you are in it';
  const user = otherAgentsAtWork(host, worktree)[0] ?? workingDirectories()?.find(({ cwd }) => isInside(cwd, path));
  if (user) return `${user.name} is running there`;
  return readRecord(repo, branch) ? undefined : 'it was made by hand; git worktree-set adopts it';
}
