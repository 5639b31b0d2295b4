import type { FinishResult } from '../api/worktree.ts';
import { commitAll } from '../commit-llm/commit.ts';
import { writePullRequestText } from '../commit-llm/message/of-range.ts';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';
import { connectToForge } from '../forge/find-forge.ts';
import { openPullRequest } from '../forge/open-pull-request.ts';
import { pushDestinationOf, type RemoteBranch } from '../git/remotes/remotes.ts';
import type { Sha } from '../git/run.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { type Hooks, prepareHooks } from '../project/hooks/hooks.ts';
import { prepareRemovalHooks } from '../project/hooks/remove-hooks.ts';
import { followBranchChanges } from '../state/branch-changes.ts';
import { runOperation } from '../state/journal.ts';
import { baseOf, readRecord } from '../state/records.ts';
import { withBranches } from './branch/lock.ts';
import { ownCommitsStart } from './branch/own-commits.ts';
import { noCommits, resolveStart } from './create/start-point.ts';
import { trackCurrentDirectory } from './directory-after.ts';
import { refuseOtherAgents, requireLocatedBranch, requireSameBranch, requireSettled } from './guards.ts';
import { locateExisting } from './locate.ts';
import { noRemote } from './merge/plan.ts';
import { fetchAndTakeIn, planPush, pushBranch } from './remote/push-branch.ts';
import { postponeForAgent } from './remove/after-agent-exits.ts';
import { leaveBranch } from './remove/leave-branch.ts';
import { protectionOf } from './remove/protected-worktrees.ts';

interface FinishOptions {
  /** A `<branch>` argument; otherwise the current branch. */
  branch?: string;
  message?: string;
  push?: boolean;
  pullRequest?: boolean;
  force?: boolean;
}

type Published = Pick<FinishResult, 'pushed' | 'pull_request'>;

const NOT_PUSHED: Published = { pushed: false };

/** Commits what is left, removes the worktree and keeps the branch. */
export async function finishWorktree(context: Context, options: FinishOptions): Promise<FinishResult> {
  const { repo, report, host } = context;
  const { message, pullRequest, force } = options;
  const directoryAfter = trackCurrentDirectory(context);
  const located = await locateExisting(context, options.branch);
  const { worktree } = located;
  if (worktree) {
    requireSettled(worktree);
    await followBranchChanges(repo, [worktree]);
  }
  const branch = requireLocatedBranch(located);
  if (branch === (await repo.defaultBranch())) {
    report.info(`${strong(branch)} is the default branch, so there is nothing to finish`);
    return { branch, commit: await repo.branchTip(branch), removed: false, path: host.cwd, pushed: false };
  }
  const pushes = options.push || pullRequest;
  const copy = pushes ? pushDestinationOf(repo.config, branch) : undefined;
  if (pushes && !copy) throw noRemote();
  const protection = worktree && !worktree.isMain && (await protectionOf(repo, worktree));
  if (protection) throw protection;
  if (worktree && !force) refuseOtherAgents(context, worktree);
  if (pullRequest) await connectToForge(context);
  const base = await baseOf(repo, branch);
  const hooks = worktree && (await hooksFor(context, worktree, base));

  return runOperation(repo, { kind: 'finish', branches: [branch] }, (operation) =>
    withBranches(context, [branch], branch, async (locked) => {
      const { isFetched } = copy ? await fetchAndTakeIn(locked, operation, copy) : { isFetched: false };
      if (worktree && hooks)
        await commitAll(context, await requireSameBranch(repo, worktree), { operation, hooks, message });
      const tip = await repo.branchTip(branch);
      if (!tip) throw noCommits(branch);

      const published = copy ? await publish(context, copy, { tip, worktree, isFetched, pullRequest }) : NOT_PUSHED;
      const result = { branch, commit: tip, ...published };

      if (!worktree) {
        report.info(`${strong(branch)} has no worktree`);
        return { ...result, removed: false, path: await directoryAfter(), operation: operation.id };
      }
      if (await postponeForAgent(context, operation, worktree, { branch, base, tip, deletesBranch: false }))
        return { ...result, removed: false, removal_postponed: true, path: host.cwd, operation: operation.id };
      const removed = await leaveBranch(locked, operation, worktree, { branch, base, hooks, despiteAgents: force });
      return { ...result, removed, path: await directoryAfter(), operation: operation.id };
    }),
  );
}

function hooksFor(context: Context, { branch, path, isMain }: Worktree, target: string): Promise<Hooks> {
  const prepare = isMain ? prepareHooks : prepareRemovalHooks;
  return prepare(context, ['pre-commit', 'post-commit'], { branch, path, target });
}

async function publish(
  context: Context,
  copy: RemoteBranch,
  state: { tip: Sha; worktree: Worktree | undefined; isFetched: boolean; pullRequest?: boolean },
): Promise<Published> {
  const plan = await planPush(context, copy, state);
  if (plan.kind === 'merged') {
    context.report.info(`${strong(copy.branch)} was merged and deleted on ${copy.remote}, so it is not pushed again`);
    return NOT_PUSHED;
  }
  const push = (): Promise<void> => pushBranch(context, copy, state.worktree, plan.replacing);
  if (state.pullRequest)
    return { pushed: true, pull_request: await pushAndOpenPullRequest(context, copy.branch, state.tip, push) };
  await push();
  return { pushed: true };
}

/** The pull request's text is written before the push, so that nothing is published if the model fails. */
async function pushAndOpenPullRequest(
  context: Context,
  branch: string,
  to: Sha,
  push: () => Promise<void>,
): Promise<FinishResult['pull_request']> {
  const { repo, report } = context;
  const recorded = readRecord(repo, branch)?.base;
  // If the recorded base no longer exists, the default branch (`^`) is used.
  const { base, commit } = await resolveStart(context, recorded, true).catch(() => resolveStart(context, '^', true));
  const from = (await ownCommitsStart(repo, branch, to, commit)).commit;
  if (from === to) {
    const hint = 'To remove the worktree anyway, leave out --pr';
    throw new Failure('no_commits', `${strong(branch)} has no commits of its own for a pull request`, { hint });
  }
  const text = await writePullRequestText(context, { branch, from, to });
  await push();
  const { number, url } = await openPullRequest(context, { branch, base, ...text });
  report.done(`The pull request is at ${strong(url)}`);
  return { number, url };
}
