// Step 1: what the merge will do, and the refusals that come before anything changes.

import { UNATTENDED_VARIABLE } from '../../agents/variables.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { counterpartOf, type RemoteBranch, remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { readRecord } from '../../state/records.ts';
import { gitOn } from '../branch/command-hint.ts';
import { sharingOf } from '../branch/shared-branch.ts';
import { findRemoteBranch, noCommits } from '../create/start-point.ts';
import { refuseOtherAgents, requireLocatedBranch, requireSettled } from '../guards.ts';
import { type Located, locate, unknownBranch } from '../locate.ts';
import type { PausedRebase } from '../rebase/paused-rebase.ts';
import { type MergeChoices, settleChoices } from './choices.ts';

export interface MergePlan {
  kind: 'merge';
  branch: string;
  target: string;
  /** The branch's recorded base, which changes when that base is itself merged. */
  base: string | undefined;
  worktree: Worktree | undefined;
  choices: MergeChoices;
  /** The target's counterpart on a remote, whether or not the remote has it yet. Undefined if there is no remote. */
  remote: RemoteBranch | undefined;
  /** The rebase that this merge stopped in, if it is going on from a conflict. */
  paused: PausedRebase | undefined;
}

export async function planMerge(
  context: Context,
  located: Located,
  typed: MergeChoices,
  paused?: PausedRebase,
): Promise<MergePlan | { kind: 'default-branch' }> {
  const { repo } = context;
  const { worktree } = located;
  const choices = settleChoices(context, typed, paused?.choices);
  if (worktree && !paused) requireSettled(worktree);
  const branch = requireLocatedBranch(located);
  if (!(await repo.branchTip(branch))) throw noCommits(branch);
  const base = readRecord(repo, branch)?.base;
  const target = await chooseTarget(context, { branch, recorded: base }, choices.into);

  if (target === branch && branch === (await repo.defaultBranch())) return { kind: 'default-branch' };
  await requireMergeable(repo, { branch, target, force: choices.force });
  const remote = counterpartOf(repo.config, target);
  if (choices.push && !remote) throw noRemote();
  if (context.host.env[UNATTENDED_VARIABLE] === branch) {
    const hint = 'Finish your turn. The run that started you then commits and checks your work';
    throw new Failure('agent_at_work', `The unattended agent of ${strong(branch)} cannot merge it`, { hint });
  }
  if (worktree && !choices.force) refuseOtherAgents(context, worktree);
  // `--into` may be a path or a shortcut, so the target's name is what is stored for `--continue`. Without `--into` no
  // name is stored, so that the target changes if the branch's base does.
  const into = choices.into ? target : undefined;
  return { kind: 'merge', branch, target, base, worktree, choices: { ...choices, into }, remote, paused };
}

/** Refuses a merge of a branch into itself, and one that would rebase a branch that other people build on. */
async function requireMergeable(
  repo: Repository,
  { branch, target, force }: { branch: string; target: string; force?: boolean },
): Promise<void> {
  const byHand = async (): Promise<string> =>
    `To merge it without a rebase, run ${await gitOn(repo, target)} merge ${shellQuote(branch)}`;
  if (branch === (await repo.defaultBranch())) {
    throw new Failure('protected', `${strong(branch)} is the default branch, which is never rebased`, {
      hint: await byHand(),
    });
  }
  if (target === branch) {
    throw new Failure('usage', `${strong(branch)} cannot be merged into itself`, {
      hint: 'Name another branch with --into',
    });
  }
  if (!force && (await sharingOf(repo, branch)) === 'long-lived') {
    throw new Failure('protected', `${strong(branch)} looks like a shared branch, which a merge would rebase`, {
      hint: `Add --force if it may be rebased. ${await byHand()}`,
    });
  }
}

/** The message of the merge commit, if one was asked for. */
export function mergeCommitMessage({ branch, target, choices }: MergePlan): string | undefined {
  return choices.noFastForward ? (choices.message ?? `Merge branch '${branch}' into ${target}`) : undefined;
}

export function noRemote(): Failure {
  return new Failure('no_remote', 'There is no remote to push to', {
    hint: 'To add one, run git remote add origin <url>',
  });
}

/** `--into`, else the branch's recorded base, else the default branch. */
async function chooseTarget(
  context: Context,
  { branch, recorded }: { branch: string; recorded?: string },
  into: string | undefined,
): Promise<string> {
  const { repo } = context;
  const asked = into === undefined ? undefined : await locate(context, into);
  const wanted = asked ? requireLocatedBranch(asked) : recorded;
  const fallback = await repo.defaultBranch();
  const target = await repo.realBranch(wanted ?? fallback);
  if (await repo.branchTip(target)) return target;
  const remote = await findRemoteBranch(repo, target);
  if (remote) {
    const make = `git branch --track ${shellQuote(remote.branch)} ${shellQuote(remoteName(remote))}`;
    const hint = (await repo.branchTip(remote.branch))
      ? `Use --into ${shellQuote(remote.branch)} --push`
      : `Name another with --into. To make it, run ${make}`;
    throw new Failure('unknown_branch', `The target ${strong(target)} is not a local branch`, { hint });
  }
  if (asked || !(await repo.branchTip(fallback))) throw await unknownBranch(context, target);
  context.report.info(`Its base ${strong(target)} has gone, so ${branch} merges into ${fallback}`);
  return fallback;
}
