import type { FinishResult } from '../api/worktree.ts';
import { commitAll } from '../commit-llm/commit.ts';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { shellQuote, strong } from '../core/text.ts';
import { setBranchConfig, trackingConfig } from '../git/refs/branches.ts';
import { pushCommit, remoteBranch, remoteName } from '../git/remotes/remotes.ts';
import { pushRemoteOf } from '../git/remotes/urls.ts';
import type { Sha } from '../git/run.ts';
import { prepareHooks } from '../project/hooks/hooks.ts';
import { runOperation } from '../state/journal.ts';
import { baseOf, readRecord } from '../state/records.ts';
import { withBranches } from './branch/lock.ts';
import { followRenames, ownStart } from './branch/stack.ts';
import { noCommits, resolveStart } from './create/start-point.ts';
import { standing } from './directory-after.ts';
import { refuseOtherAgents, requireBranch, requireSameBranch, requireSettled } from './guards.ts';
import { locateExisting } from './locate.ts';
import { noRemote } from './merge/plan.ts';
import { leaveBranch } from './remove/leave-branch.ts';
import { protectionOf } from './remove/remove-one.ts';

export interface FinishOptions {
  /** A `<branch>` argument; otherwise the current one. */
  branch?: string;
  message?: string;
  push?: boolean;
  pullRequest?: boolean;
  force?: boolean;
}

/** Commits what is left, removes the worktree and keeps the branch. */
export async function finishWorktree(context: Context, options: FinishOptions): Promise<FinishResult> {
  const { repo, report, host } = context;
  const { message, pullRequest, force } = options;
  await followRenames(repo);
  const whereNow = await standing(context);
  const { branch: named, worktree } = await locateExisting(context, options.branch);
  if (worktree) requireSettled(worktree);
  const branch = worktree ? requireBranch(worktree) : named;
  const remote = options.push || pullRequest ? pushRemoteOf(repo.config, branch) : null;
  if (branch === (await repo.defaultBranch())) {
    report.info(`${strong(branch)} is the default branch, so there is nothing to finish`);
    return { branch, commit: await repo.branchTip(branch), removed: false, path: host.cwd, pushed: false };
  }
  if (remote === undefined) throw noRemote();
  const protection = worktree && !worktree.isMain && (await protectionOf(repo, worktree));
  if (protection) throw protection;
  if (worktree && !force) refuseOtherAgents(context, worktree);
  if (pullRequest) await (await import('../forge/pull-requests.ts')).connectToForge(context);
  const base = await baseOf(repo, branch);
  const types = [
    'pre-commit',
    'post-commit',
    ...(worktree?.isMain ? [] : (['pre-remove', 'post-remove'] as const)),
  ] as const;
  const hooks = worktree && (await prepareHooks(context, types, { branch, path: worktree.path, target: base }));

  return runOperation(repo, { kind: 'finish', branches: [branch] }, (operation) =>
    withBranches(context, [branch], branch, async () => {
      if (worktree && hooks)
        await commitAll(context, await requireSameBranch(repo, worktree), { operation, hooks, message });
      const commit = await repo.branchTip(branch);
      if (!commit) throw noCommits(branch);
      const publish = remote ? () => pushBranch(context, branch, commit, remote) : undefined;
      const link = pullRequest && publish ? await propose(context, branch, commit, publish) : await publish?.();
      if (!worktree) report.info(`${strong(branch)} has no worktree`);
      const removed =
        !!worktree && (await leaveBranch(context, operation, worktree, { branch, base, hooks, evict: force }));
      const path = await whereNow();
      return { branch, commit, removed, path, pushed: !!remote, pull_request: link, operation: operation.id };
    }),
  );
}

/** Always to a branch of the same name, so that one which follows `origin/main` cannot land there. */
async function pushBranch({ repo, report }: Context, branch: string, commit: Sha, remote: string): Promise<undefined> {
  const destination = remoteBranch(remote, branch, repo.config);
  const name = strong(remoteName(destination));
  const { status, stderr } = await report.during(`Pushing to ${name}`, () => pushCommit(repo.git, commit, destination));
  if (status !== 0) {
    const force = `git push --force-with-lease ${shellQuote(remote)} ${shellQuote(branch)}`;
    const hint = `Fix what git reports, then run the same command again. After a rebase, first run ${force}`;
    throw new Failure('push_failed', `The work is committed, but the push to ${name} failed:\n${stderr.trim()}`, {
      hint,
    });
  }
  if (!repo.config.get(`branch.${branch}.remote`))
    await setBranchConfig(repo.git, branch, trackingConfig(remote, branch));
  report.done(`Pushed to ${name}`);
}

/** The text is written first, so that a failing model publishes nothing. */
async function propose(
  context: Context,
  branch: string,
  to: Sha,
  publish: () => Promise<void>,
): Promise<FinishResult['pull_request']> {
  const { repo, report } = context;
  const [{ writePullRequestText }, { openPullRequest }] = await Promise.all([
    import('../commit-llm/range.ts'),
    import('../forge/pull-requests.ts'),
  ]);
  const recorded = readRecord(repo, branch)?.base;
  const { base, commit } = await resolveStart(context, recorded, true).catch(() => resolveStart(context, '^', true));
  const from = (await ownStart(repo, branch, to, commit)).commit;
  if (from === to) {
    const hint = 'To remove the worktree anyway, leave out --pr';
    throw new Failure('no_commits', `${strong(branch)} has no commits of its own for a pull request`, { hint });
  }
  const text = await writePullRequestText(context, { branch, from, to });
  await publish();
  const { number, url } = await openPullRequest(context, { branch, base, ...text });
  report.done(`The pull request is at ${strong(url)}`);
  return { number, url };
}
