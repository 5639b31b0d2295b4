// Decides what happens to the branch when it gets a worktree.
import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import type { FetchedPullRequest } from '../../forge/fetch-pull-request.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { type BranchConfig, trackingConfig } from '../../git/refs/branch-config.ts';
import { remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { baseOf, readRecord } from '../../state/records.ts';
import { requireFreeName } from '../branch/name-clash.ts';
import { unknownBranch } from '../locate.ts';
import { findRemoteBranch, resolveStart, type StartPoint } from './start-point.ts';

export type BranchPlan = KeptBranch | StartedBranch;

interface KeptBranch {
  kind: 'keep';
  branch: string;
  tip: Sha;
  /** The base that `--base` gives the branch. Without that option, the recorded base stays. */
  base?: string;
}

/** A branch that is put at `tip`, and gets a fresh record. */
export interface StartedBranch {
  kind: 'start';
  branch: string;
  tip: Sha;
  /** The tip of a merged branch that starts afresh. Null for a branch that does not exist yet. */
  before: Sha | null;
  /** What to call `tip` in messages, such as `main` or `origin/topic`. */
  label: string;
  base?: string;
  /** Absent for a branch from a remote or a pull request, which was started elsewhere. */
  forkPoint?: Sha;
  config?: BranchConfig;
}

export interface BranchRequest {
  /** Whether to create the branch if no local or remote branch has the name. */
  create: boolean;
  base?: string;
  fetch?: boolean;
}

export async function planBranch(
  context: Context,
  branch: string,
  request: BranchRequest,
  pull?: FetchedPullRequest,
): Promise<BranchPlan> {
  const { repo } = context;
  const tip = await repo.branchTip(branch);
  if (tip) return planExisting(context, branch, tip, request);

  const remote = pull ? undefined : await findRemoteBranch(repo, branch);
  if (!pull && !remote && !request.create) throw await unknownBranch(context, branch);
  await requireFreeName(repo, branch);
  if (remote) {
    const config = trackingConfig(remote.remote, branch);
    const base = await requestedBase(context, request);
    return { kind: 'start', branch, before: null, tip: remote.tip, label: remoteName(remote), base, config };
  }
  if (pull) {
    const base = (await requestedBase(context, request)) ?? pull.base;
    return { kind: 'start', branch, before: null, tip: pull.tip, label: pull.url, base, config: pull.config };
  }
  return startAt(await resolveStart(context, request.base, request.fetch), branch, null);
}

async function planExisting(context: Context, branch: string, tip: Sha, request: BranchRequest): Promise<BranchPlan> {
  const { repo, report } = context;
  const target = await mergedInto(repo, branch, tip);
  if (target) return startAt(await resolveStart(context, request.base ?? target, request.fetch), branch, tip);
  const base = await requestedBase(context, request);
  if (base) report.info(`${strong(branch)} exists already, so it stays where it is and will merge into ${base}`);
  return { kind: 'keep', branch, tip, base };
}

/** The branch's base, if `git worktree-merge` has landed this very tip and the base still has that work. */
async function mergedInto(repo: Repository, branch: string, tip: Sha): Promise<string | undefined> {
  if (readRecord(repo, branch)?.landed !== tip) return undefined;
  const base = await baseOf(repo, branch);
  const baseTip = await repo.branchTip(base);
  return baseTip && (await integrationOf(repo.git, tip, baseTip)).kind === 'integrated' ? base : undefined;
}

/** The local branch that `--base` stands for, if that option was given. */
async function requestedBase(context: Context, { base }: BranchRequest): Promise<string | undefined> {
  return base ? (await resolveStart(context, base)).base : undefined;
}

function startAt({ commit, label, base }: StartPoint, branch: string, before: Sha | null): StartedBranch {
  return { kind: 'start', branch, before, tip: commit, label, base, forkPoint: commit };
}
