// One turn in the merge queue: rebase, check, and move the target if it is still where it was.
import { Failure } from '../core/failure.ts';
import { plural, strong } from '../core/text.ts';
import { fetchRef } from '../git/fetch-ref.ts';
import type { Sha } from '../git/git.ts';
import { countCommits, shortSha } from '../git/history.ts';
import { integrationOf } from '../git/integration.ts';
import { updateRefs } from '../git/refs.ts';
import { pushCommit, type RemoteBranch, remoteHas, remoteName } from '../git/remotes.ts';
import { readStatus } from '../git/status.ts';
import type { Worktree } from '../git/worktrees.ts';
import type { Hooks } from '../project/hooks.ts';
import type { Context } from '../state/context.ts';
import type { Operation } from '../state/journal.ts';
import { withBranches } from './branch-lock.ts';
import { whileFetching } from './fetch.ts';
import { requireSameBranch } from './guards.ts';
import { type MergePlan, type Positions, positionsOf } from './merge-plan.ts';
import { checkMove, moveBranch, recoverMove } from './move-branch.ts';
import { abortPaused, readPaused } from './paused.ts';
import { rebaseBranch, refuseChanged } from './rebase.ts';
import { commitLike } from './squash.ts';
import { ownStart } from './stack.ts';

export interface Landing {
  context: Context;
  operation: Operation;
  plan: MergePlan;
  /** Absent only for a branch that the target holds already. */
  worktree: Worktree | undefined;
  hooks: Hooks;
  beforeLanding?: () => Promise<void>;
}

export interface Landed {
  kind: 'landed';
  /** The branch's tip. */
  tip: Sha;
  commits: number;
  /** The target's tips. */
  before: Sha;
  after: Sha;
}

type Conflict = { kind: 'conflict'; files: string[] };

/** Only what lands outside the queue, by plain git or from another machine, makes a turn start over. */
const MOST_ATTEMPTS = 100;

export function land(landing: Landing): Promise<Landed | Conflict> {
  const { context, plan } = landing;
  return withBranches(context, [plan.branch, plan.target], plan.branch, async () => {
    await recoverMove(context.repo, plan.target);
    for (let attempts = 0; attempts < MOST_ATTEMPTS; attempts++) {
      const outcome = await attempt(landing);
      if (outcome) return outcome;
      context.report.info(`${strong(plan.target)} has moved, so the merge starts over`);
    }
    const hint = 'Check that no hook commits to it, then run the same command again';
    throw new Failure('diverged', `${strong(plan.target)} keeps moving, so nothing has landed`, { hint });
  });
}

async function attempt(landing: Landing): Promise<Landed | Conflict | undefined> {
  const { context, operation, plan, worktree } = landing;
  const { repo, report } = context;
  const { branch, target, choices } = plan;
  const remote = choices.push ? plan.remote : undefined;
  const fetched = remote && (await fetchTarget(context, remote));
  const positions = await positionsOf(repo, plan, fetched);
  const { local, onto } = positions;
  const rebased = worktree
    ? await bringOnto(landing, await requireSameBranch(repo, worktree), positions)
    : { ...positions, commits: 0 };
  if ('files' in rebased) return rebased;

  const { tip, commits } = rebased;
  const merge = choices.message ?? `Merge branch '${branch}' into ${target}`;
  const joined =
    commits > 0 && worktree && choices.noFastForward && (await commitLike(repo, worktree, tip, [onto, tip], merge));
  const move = { branch: target, from: local, to: joined || (commits > 0 ? tip : onto) };
  const check = async (): Promise<void> => (move.to === local ? undefined : checkMove(repo, move, `Merging ${branch}`));
  await check();
  const hasGate = commits > 0 && landing.hooks.has('pre-merge');
  if (hasGate && worktree) await runGate(landing, worktree, tip, move.to);
  const { beforeLanding } = landing;
  landing.beforeLanding = undefined;
  await beforeLanding?.();
  if ((await repo.branchTip(target)) !== local) return undefined;
  if (hasGate || beforeLanding) await check();

  if (remote && move.to !== fetched && !(await push(context, move.to, remote, fetched))) return undefined;
  if (move.to !== local) {
    const step = operation.record({
      kind: 'branch',
      branch: target,
      before: local,
      after: move.to,
      onto,
      landing: tip,
    } as const);
    let moved = false;
    try {
      moved = await moveBranch(repo, move, 'forward');
    } finally {
      if (!moved) operation.forget(step);
    }
    if (!moved) return undefined;
  }
  if (commits > 0)
    report.done(
      `Merged ${plural(commits, 'commit')} of ${strong(branch)} into ${strong(target)} (${shortSha(move.to)})`,
    );
  else report.info(`${strong(target)} already has all of ${branch}`);
  return { kind: 'landed', tip, commits, before: local, after: move.to };
}

/** Leaves the branch's own commits, if it has any that the target lacks, in a straight line on top of `onto`. */
async function bringOnto(
  { context, operation, plan }: Landing,
  worktree: Worktree,
  { tip, onto }: Positions,
): Promise<{ tip: Sha; commits: number } | Conflict> {
  const { repo } = context;
  const { branch, target, choices } = plan;
  const start = await ownStart(repo, branch, tip, onto);
  if (start.commit === tip) return { tip, commits: 0 };
  if (start.commit === onto) {
    const { commits, merges } = await countCommits(repo.git, onto, tip);
    if (merges === 0) return { tip, commits };
  }
  const result = await rebaseBranch(context, operation, worktree, {
    command: 'merge',
    branch,
    target,
    onto,
    choices,
    tip,
    start,
  });
  const paused = readPaused(worktree);
  if (result.kind === 'conflict') {
    // A branch that was squashed on a forge conflicts with its own copy.
    if (!paused || (await integrationOf(repo.git, tip, onto)).kind !== 'integrated') return result;
    await abortPaused(context, operation, worktree, paused);
  }
  const now = (await repo.branchTip(branch)) ?? tip;
  return { tip: now, commits: result.kind === 'conflict' ? 0 : (await countCommits(repo.git, onto, now)).commits };
}

/** Runs the `pre-merge` hooks with `commit` checked out, and sees that it is still what they passed. */
async function runGate(
  { context: { repo }, plan, hooks }: Landing,
  worktree: Worktree,
  tip: Sha,
  commit: Sha,
): Promise<void> {
  const git = repo.at(worktree);
  const ref = `refs/heads/${plan.branch}`;
  refuseChanged(worktree, await readStatus(git, { untracked: 'no' }), 'since it was committed');
  if (commit !== tip) await updateRefs(git, [{ ref, to: commit, expect: tip }], 'worktree-llm: check');
  let moved: boolean;
  try {
    await hooks.run('pre-merge', worktree.path);
  } finally {
    moved = (await repo.branchTip(plan.branch)) !== commit;
    if (commit !== tip && !moved) await updateRefs(git, [{ ref, to: tip, expect: commit }], 'worktree-llm: checked');
  }
  if (moved) {
    const hint = 'To check and land it as it is now, run the same command again';
    throw new Failure('dirty', `${strong(plan.branch)} moved while its checks ran, so nothing has landed`, { hint });
  }
  refuseChanged(worktree, await readStatus(git, { untracked: 'no' }), 'while its checks ran');
}

/** Undefined if the remote has no such branch yet. */
function fetchTarget(context: Context, remote: RemoteBranch): Promise<Sha | undefined> {
  const { git } = context.repo;
  return whileFetching(context, remote.remote, () =>
    fetchRef(git, remote.remote, `refs/heads/${remote.branch}`, remote.ref).catch(async (error) => {
      if (await remoteHas(git, remote).catch(() => true)) throw error;
      return undefined;
    }),
  );
}

/** False if it was refused because the remote had moved. */
async function push(context: Context, commit: Sha, remote: RemoteBranch, expected: Sha | undefined): Promise<boolean> {
  const { repo, report } = context;
  const name = strong(remoteName(remote));
  const { status, stderr } = await report.during(`Pushing to ${name}`, () => pushCommit(repo.git, commit, remote));
  if (status === 0) report.done(`Pushed to ${name}`);
  else if ((await fetchTarget(context, remote)) === expected) {
    const hint =
      'Fix what git reports and run the same command again, or open a pull request with git worktree-finish --pr';
    throw new Failure('push_failed', `The push to ${name} failed, so nothing has landed:\n${stderr.trim()}`, { hint });
  }
  return status === 0;
}
