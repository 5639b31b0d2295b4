// Decides what happens to the branch when it gets a worktree.

import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import type { FetchedPullRequest } from '../../forge/fetch-pull-request.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { type BranchConfig, trackingConfig } from '../../git/refs/branch-config.ts';
import { remoteName } from '../../git/remotes/remotes.ts';
import type { Sha } from '../../git/run.ts';
import { baseOf, readRecord } from '../../state/records.ts';
import { requireFreeName } from '../branch/name-clash.ts';
import { unknownBranch } from '../locate.ts';
import { findRemoteBranch, resolveStart } from './start-point.ts';

export interface BranchPlan {
  branch: string;
  /** Null for a branch that does not exist yet. */
  before: Sha | null;
  tip: Sha;
  /** What a new or restarted branch starts from, for messages. Such a branch gets a fresh record. */
  origin?: string;
  base?: string;
  forkPoint?: Sha;
  config?: BranchConfig;
}

export interface BranchRequest {
  /** Whether a name that no branch has may become one. */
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
  const published = remote
    ? { tip: remote.tip, origin: remoteName(remote), config: trackingConfig(remote.remote, branch) }
    : pull && { tip: pull.tip, origin: pull.url, config: pull.config };
  if (published) {
    const base = request.base ? (await resolveStart(context, request.base)).base : pull?.base;
    return { branch, before: null, base, ...published };
  }
  const { commit, label, base } = await resolveStart(context, request.base, request.fetch);
  return { branch, before: null, tip: commit, origin: label, base, forkPoint: commit };
}

async function planExisting(context: Context, branch: string, tip: Sha, request: BranchRequest): Promise<BranchPlan> {
  const { repo, report } = context;
  if (readRecord(repo, branch)?.landed === tip) {
    const target = await baseOf(repo, branch);
    const targetTip = await repo.branchTip(target);
    if (targetTip && (await integrationOf(repo.git, tip, targetTip)).kind === 'integrated') {
      const { commit, label, base } = await resolveStart(context, request.base ?? target, request.fetch);
      return { branch, before: tip, tip: commit, origin: label, base, forkPoint: commit };
    }
  }
  if (!request.base) return { branch, before: tip, tip };
  const { base } = await resolveStart(context, request.base);
  report.info(`${strong(branch)} exists already, so it stays where it is and will merge into ${base}`);
  return { branch, before: tip, tip, base };
}
