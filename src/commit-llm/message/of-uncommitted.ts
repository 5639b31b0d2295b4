import { resolve } from 'node:path';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { strong } from '../../core/text.ts';
import { messageOf } from '../../git/commits/read-messages.ts';
import { resolveCommit } from '../../git/commits/resolve-commit.ts';
import { mergeBase } from '../../git/history/ancestry.ts';
import type { Sha } from '../../git/run.ts';
import { warnOfLeftOut } from '../left-out.ts';
import { type StagingChoice, stage } from '../stage.ts';
import { gatherMaterial, type Material, readHistory } from './material.ts';
import { commitsOfPendingSquash, rangeMaterial } from './of-range.ts';

/** What `git commit-llm` would commit, or, inside a git hook, what git is about to. Nothing is staged. */
export async function pendingMaterial(context: Context, selection: StagingChoice, hint?: string): Promise<Material> {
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

/** What `b` adds to `a`, as a pull request shows it, for `a..b`, `a...b` or `a` alone. An end that is left out is HEAD. */
export async function materialOfRange(context: Context, range: string, hint?: string): Promise<Material> {
  const { repo } = context;
  const worktree = await repo.currentWorktree();
  const git = worktree ? repo.at(worktree) : repo.git;
  const [start, end, extra] = range.split(/\.{2,3}/);
  const commitOf = async (revision: string): Promise<Sha> => {
    const commit = extra === undefined ? await resolveCommit(git, revision) : undefined;
    if (commit) return commit;
    const problem = extra === undefined ? `There is no commit ${strong(revision)}` : `${strong(range)} is not a range`;
    throw new Failure('unknown_revision', problem, { hint: 'Give a range such as main..HEAD' });
  };
  const [base, to] = await Promise.all([commitOf(start || 'HEAD'), commitOf(end || 'HEAD')]);
  const from = await mergeBase(git, base, to);
  const branch = !end || end === 'HEAD' ? worktree?.branch : (await repo.branchTip(end)) && end;
  const material = from ? await rangeMaterial(context, { branch, from, to }, { hint }) : undefined;
  if (material && material.files.length > 0) return material;
  const problem = from ? 'changes nothing' : 'has ends with no common history';
  throw new Failure('nothing_to_describe', `${strong(range)} ${problem}`, {
    hint: 'Name the base first, as in main..HEAD',
  });
}
