// Step 2: turn the branch's work into the commits that will land, before the merge joins the queue.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll } from '../../commit-llm/commit.ts';
import { writeSquashMessage } from '../../commit-llm/range.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { plural, strong } from '../../core/text.ts';
import { writeCommit } from '../../git/commits/make-commit.ts';
import { changedPaths } from '../../git/diff/changed-paths.ts';
import { countCommits } from '../../git/history/ranges.ts';
import { updateRefs } from '../../git/refs/update-refs.ts';
import { pushDestinationOf } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { NO_HOOKS } from '../../project/hooks/hooks.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { noteForkPoints, ownStart } from '../branch/stack.ts';
import { requireSameBranch } from '../guards.ts';
import type { RebaseConflict } from '../rebase/paused-rebase.ts';
import { resumeRebase } from '../rebase/resume-and-abandon.ts';
import { fetchBranches } from '../remote/fetch.ts';
import { takeInTeammates } from '../remote/take-in-commits.ts';
import { refreshSubmodules } from '../submodules.ts';
import { guardContents, guardForeignCommits } from './own-work.ts';
import { positionsOf } from './positions.ts';
import type { Merge } from './start.ts';

export interface Committed {
  kind: 'committed';
  /** Absent for a branch with no worktree, which has nothing to add. */
  tip?: Sha;
}

/** Finishes a paused rebase, commits what is left, and squashes if asked. */
export async function commitWork(merge: Merge): Promise<Committed | RebaseConflict> {
  const { context, operation, plan } = merge;
  const { branch, paused, choices } = plan;
  const stale = merge.worktree;
  if (!stale) return { kind: 'committed' };
  return withBranches(context, [branch], branch, async (locked) => {
    const resumed = paused && (await resumeRebase(locked, operation, stale, paused));
    if (resumed?.kind === 'conflict') return resumed;
    const worktree = await requireSameBranch(context.repo, stale);
    if (!paused && !choices.force) await catchUpWithRemote(locked, merge, worktree);
    await refreshSubmodules(context, worktree);

    // The target's tip is read once: a squash onto a target that has moved on would undo what landed there meanwhile.
    const { tip: earlierTip, onto } = await positionsOf(context.repo, plan);
    const start = await ownStart(context.repo, branch, earlierTip, onto);
    await guardForeignCommits(merge, start.commit, earlierTip);
    const squashes = choices.squash && start.commit !== earlierTip;
    // `-m` goes to the merge commit if there is one, else to the squash, else to the commit of the uncommitted work. A
    // merge that goes on after a conflict has made that last commit already.
    const message = choices.noFastForward || (paused && !choices.squash) ? undefined : choices.message;
    const made = await (squashes ? commitForSquash(merge, worktree) : commitRemainder(merge, worktree, message));
    const tip = made ?? earlierTip;
    await guardContents(merge, worktree, start.commit, tip);
    return { kind: 'committed', tip: squashes ? await squash(merge, worktree, start.commit, tip, message) : tip };
  });
}

/** Fast-forwards the branch to commits that someone else has pushed to it. Without `--push`, as of the last fetch. */
async function catchUpWithRemote(
  context: LockedContext,
  { operation, plan }: Merge,
  { path, head }: Worktree,
): Promise<void> {
  const { branch } = plan;
  const copy = pushDestinationOf(context.repo.config, branch);
  if (!copy || !head) return;
  if (plan.choices.push && (await context.repo.refs.resolve(copy.ref))) await fetchBranches(context, [copy]);
  await takeInTeammates(context, operation, copy, { tip: head, path });
}

async function commitRemainder(
  { context, operation, hooks }: Merge,
  worktree: Worktree,
  message: string | undefined,
): Promise<Sha | undefined> {
  const made = await commitAll(context, worktree, { operation, hooks, message });
  if (message && !made) {
    const hint = 'With --squash, it is the message of the whole branch';
    context.report.warn('Nothing was left to commit, so -m was not used', hint);
  }
  return made?.commit;
}

/**
 * Commits the uncommitted work ahead of a squash. The hooks run once, around the squash, and no model is asked for a
 * message that the squash discards.
 */
async function commitForSquash({ context, operation, hooks }: Merge, worktree: Worktree): Promise<Sha | undefined> {
  await hooks.run('pre-commit', worktree.path);
  return (await commitAll(context, worktree, { operation, hooks: NO_HOOKS, model: 'builtin' }))?.commit;
}

/** Returns the branch's new tip. Commits that cancel each other out leave no commit at all. */
async function squash(
  { context, operation, plan: { branch }, hooks }: Merge,
  worktree: Worktree,
  from: Sha,
  to: Sha,
  message: string | undefined,
): Promise<Sha> {
  const { repo, report } = context;
  const [{ commits }, paths] = await Promise.all([countCommits(repo.git, from, to), changedPaths(repo.git, from, to)]);
  if (commits === 1 && !message && paths.length > 0) return to;
  const text = paths.length > 0 ? await writeSquashMessage(context, { branch, from, to }, message) : undefined;
  const squashed = text === undefined ? from : await commitLike(repo, worktree, to, [from], text);

  await noteForkPoints(repo, operation, branch, to);
  operation.record({ kind: 'branch', branch, before: to, after: squashed, squash: true });
  await operation.pin();
  const update = { ref: `refs/heads/${branch}`, to: squashed, expect: to };
  await updateRefs(repo.at(worktree), [update], 'worktree-llm: squash');
  if (text === undefined) report.info(`Together, the commits of ${strong(branch)} change nothing`);
  else {
    report.done(`Squashed ${plural(commits, 'commit')} into ${strong(text.split('\n')[0] ?? '')}`);
    await hooks.run('post-commit', worktree.path);
  }
  return squashed;
}

/** A new commit with the files of `like`. No ref moves, so nothing changes if a hook or the signing fails. */
export function commitLike(
  repo: Repository,
  worktree: Worktree,
  like: Sha,
  parents: Sha[],
  message: string,
): Promise<Sha> {
  return withScratchDirectory((scratch) => {
    const messageFile = join(scratch, 'COMMIT_EDITMSG');
    writeFileSync(messageFile, `${message.trim()}\n`);
    return writeCommit(repo.at(worktree), { like, parents, messageFile, sign: repo.config.isTrue('commit.gpgSign') });
  });
}
