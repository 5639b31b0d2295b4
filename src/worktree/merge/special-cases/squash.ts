// `--squash`: the branch becomes one commit in step 2.

import { commitAll } from '../../../commit-llm/commit.ts';
import { writeSquashMessage } from '../../../commit-llm/message/of-range.ts';
import { plural, strong } from '../../../core/text.ts';
import { writeCommit } from '../../../git/commits/make-commit.ts';
import { changedPaths } from '../../../git/diff/changed-paths.ts';
import { countCommits } from '../../../git/history/ranges.ts';
import { updateRefs } from '../../../git/refs/update-refs.ts';
import type { Sha } from '../../../git/run.ts';
import type { Worktree } from '../../../git/worktrees/worktrees.ts';
import { NO_HOOKS } from '../../../project/hooks/hooks.ts';
import { advanceForkPoints } from '../../branch/stack.ts';
import type { LockedMerge } from '../running-merge.ts';

/**
 * Commits the uncommitted work ahead of a squash, and returns the new tip. The hooks run once, around the squash, and
 * no model is asked for a message that the squash discards.
 */
export async function commitForSquash(
  { context, operation, hooks }: LockedMerge,
  worktree: Worktree,
  tip: Sha,
): Promise<Sha> {
  await hooks.run('pre-commit', worktree.path);
  const made = await commitAll(context, worktree, { operation, hooks: NO_HOOKS, model: 'builtin' });
  return made?.commit ?? tip;
}

/** Returns the branch's new tip. Commits that cancel each other out leave no commit at all. */
export async function squash(
  { context, operation, plan: { branch }, hooks }: LockedMerge,
  worktree: Worktree,
  from: Sha,
  to: Sha,
  message: string | undefined,
): Promise<Sha> {
  const { repo, report } = context;
  const [{ commits }, paths] = await Promise.all([countCommits(repo.git, from, to), changedPaths(repo.git, from, to)]);
  if (commits === 1 && !message && paths.length > 0) return to;
  const text = paths.length > 0 ? await writeSquashMessage(context, { branch, from, to }, message) : undefined;
  const squashed =
    text === undefined ? from : await writeCommit(repo, worktree, { like: to, parents: [from], message: text });

  await advanceForkPoints(repo, operation, branch, to);
  operation.record({ kind: 'branch', branch, before: to, after: squashed, squash: true });
  await operation.protectFromGc();
  const update = { ref: `refs/heads/${branch}`, to: squashed, expect: to };
  await updateRefs(repo.at(worktree), [update], 'worktree-llm: squash');
  if (text === undefined) report.info(`Together, the commits of ${strong(branch)} change nothing`);
  else {
    report.done(`Squashed ${plural(commits, 'commit')} into ${strong(text.split('\n')[0] ?? '')}`);
    await hooks.run('post-commit', worktree.path);
  }
  return squashed;
}
