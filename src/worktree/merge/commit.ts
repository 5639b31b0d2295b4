// Turns a branch's work into the commits that will land, before the branch joins the queue.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll } from '../../commit-llm/commit.ts';
import { writeSquashMessage } from '../../commit-llm/range.ts';
import type { Context } from '../../context/context.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { plural, strong } from '../../core/text.ts';
import { countCommits } from '../../git/history/history.ts';
import { writeCommit } from '../../git/history/rebase.ts';
import { updateRefs } from '../../git/refs/refs.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Hooks } from '../../project/hooks/hooks.ts';
import type { Operation } from '../../state/journal.ts';
import { noteForkPoints, ownStart } from '../branch/stack.ts';
import { type MergePlan, positionsOf } from './plan.ts';

/** Commits what is left, and squashes if asked. `-m` goes to the merge commit, else the squash, else that commit. */
export async function gatherWork(
  context: Context,
  operation: Operation,
  plan: MergePlan,
  worktree: Worktree,
  hooks: Hooks,
): Promise<void> {
  const { repo, report } = context;
  const { branch, choices } = plan;
  const message = choices.noFastForward ? undefined : choices.message;
  // Against a pinned commit: a squash onto a target that has moved on would undo what landed there meanwhile.
  const { tip, onto } = await positionsOf(repo, plan);
  const from = choices.squash ? (await ownStart(repo, branch, tip, onto)).commit : tip;
  if (from === tip) {
    const made = await commitAll(context, worktree, { operation, hooks, message });
    if (message && !made)
      report.warn(
        'Nothing was left to commit, so -m was not used',
        'With --squash, it is the message of the whole branch',
      );
    return;
  }

  const silent: Hooks = { has: () => false, run: async () => {} };
  await hooks.run('pre-commit', worktree.path);
  // This commit is about to be squashed, so its message is not worth a model's time.
  const to = (await commitAll(context, worktree, { operation, hooks: silent, model: 'builtin' }))?.commit ?? tip;
  const { commits } = await countCommits(repo.git, from, to);
  if (commits === 1 && !message) return;
  const text = await writeSquashMessage(context, { branch, from, to }, message);
  const squashed = await commitLike(repo, worktree, to, [from], text);
  await noteForkPoints(repo, operation, branch, to);
  operation.record({ kind: 'branch', branch, before: to, after: squashed, squash: true });
  await operation.pin();
  await updateRefs(
    repo.at(worktree),
    [{ ref: `refs/heads/${branch}`, to: squashed, expect: to }],
    'worktree-llm: squash',
  );
  report.done(`Squashed ${plural(commits, 'commit')} into ${strong(text.split('\n')[0] ?? '')}`);
  await hooks.run('post-commit', worktree.path);
}

/** A new commit with the files of `like`. No ref moves, so a hook or a signature that fails costs nothing. */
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
