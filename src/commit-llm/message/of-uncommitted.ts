import { resolve } from 'node:path';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { messageOf } from '../../git/commits/read-messages.ts';
import { warnOfLeftOut } from '../left-out.ts';
import { type StagingChoice, stage } from '../stage.ts';
import { gatherMaterial, type Material, readHistory } from './gather-material.ts';
import { commitsOfPendingSquash } from './of-range.ts';

/** What `git commit-llm` would commit, or, inside a git hook, what git is about to. Nothing is staged. */
export async function uncommittedMaterial(
  context: Context,
  selection: StagingChoice,
  hint?: string,
): Promise<Material> {
  const { repo, host } = context;
  const worktree = await repo.requireCurrentWorktree();
  const history = readHistory(repo, worktree.head);
  const hookIndex = host.gitEnv.GIT_INDEX_FILE && resolve(worktree.path, host.gitEnv.GIT_INDEX_FILE);
  const staged = await withScratchDirectory((scratch) =>
    stage(repo, worktree, selection, scratch, hookIndex || undefined),
  );
  warnOfLeftOut(context, staged);
  const { headTree: from, tree: to } = staged;
  if (from === to) {
    const hint = 'Change a file first, or describe commits with git llm-message --range <a..b>';
    throw new Failure('nothing_to_describe', 'There are no changes to describe', { hint });
  }
  const earlier = (await commitsOfPendingSquash(context, worktree)).map(messageOf);
  return gatherMaterial(context, { worktree, branch: worktree.branch, from, to, history, hint, earlier });
}
