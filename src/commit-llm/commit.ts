import type { CommitResult } from '../api/commit.ts';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { withScratchDirectory } from '../core/scratch.ts';
import { strong } from '../core/text.ts';
import { readPreparedMessage } from '../git/commits/message-files.ts';
import { readStatus } from '../git/index/status.ts';
import type { Sha } from '../git/run.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { preload } from '../models/ask.ts';
import { chooseModel } from '../models/choose.ts';
import { type Hooks, prepareHooks } from '../project/hooks/hooks.ts';
import { type Operation, runOperation } from '../state/journal.ts';
import { requireWritable } from '../state/writable.ts';
import { parseGitFlags } from './git-flags.ts';
import { secretFiles, warnOfLeftOut } from './left-out.ts';
import { readHistory } from './message/gather-material.ts';
import { planCommits } from './plan-commits.ts';
import { makeCommits } from './run-git-commit.ts';
import { concludesOperation, type Staged, type StagingChoice, stage, stagingChoice } from './stage.ts';

interface CommitRequest {
  hint?: string;
  model?: string;
  edit: boolean;
  amend: boolean;
  split: boolean;
  dryRun: boolean;
  /** For `git commit`. */
  gitFlags: readonly string[];
}

/** `git commit-llm`: commits what is staged, or everything if nothing is. */
export async function commitChanges(context: Context, request: CommitRequest): Promise<CommitResult> {
  const { repo, report } = context;
  const flags = parseGitFlags(request.gitFlags);
  const amend = request.amend || flags.amend;
  const edit = request.edit || flags.edit;
  const dryRun = request.dryRun || flags.dryRun;
  const worktree = await repo.requireCurrentWorktree();
  const { branch, path } = worktree;
  refuseImpossible(context, worktree, { ...request, amend, edit: edit && !dryRun });
  if (!dryRun) requireWritable(repo);
  const chosenModel = chooseModel(context, request.model);
  const hooks = await prepareHooks(context, dryRun ? [] : ['pre-commit', 'post-commit'], { branch, path });
  const history = readHistory(repo, worktree.head);
  setImmediate(preload, chosenModel);

  return withScratchDirectory(async (scratch) => {
    const staged = await stageAfterHook(context, worktree, stagingChoice(flags.all, amend), { hooks, scratch, amend });
    const leftOut = [...staged.secrets, ...staged.unstageable.keys()];
    const nothingDone: CommitResult = {
      branch: branch ?? null,
      commit: null,
      commits: [],
      model: null,
      masked: [],
      left_out: leftOut,
      dry_run: dryRun,
      operation: null,
    };
    warnOfLeftOut(context, staged);
    if (!amend && isEmpty(staged)) {
      if (flags.rest.includes('--allow-empty')) {
        const hint = 'Give the message yourself: git commit --allow-empty -m <message>';
        throw new Failure('nothing_to_describe', 'An empty commit has no change to describe', { hint });
      }
      report.info('Nothing to commit');
      return nothingDone;
    }
    const { commits, model, masked } = await planCommits(context, staged, {
      ...request,
      amend,
      keepMessage: amend && flags.noEdit,
      history,
      scratch,
    });
    const result = { ...nothingDone, model, masked };
    if (dryRun) return { ...result, commits: commits.map(({ message, files }) => ({ commit: null, message, files })) };

    const gitFlags = [...(amend ? ['--amend'] : []), ...(edit ? ['--edit'] : []), ...flags.rest];
    return runOperation(repo, { kind: 'commit-llm', branches: branch ? [branch] : [] }, async (operation) => {
      const made = await makeCommits(context, { staged, commits, flags: gitFlags, operation, scratch });
      await hooks.run('post-commit', path);
      const summaries = made.map(({ commit, message, files }) => ({ commit, message, files }));
      return { ...result, commit: made.at(-1)?.commit ?? null, commits: summaries, operation: operation.id ?? null };
    });
  });
}

/** Commits everything that is left, untracked files too, as a step of `operation`. Returns the commit, if one was needed. */
export async function commitAll(
  context: Context,
  worktree: Worktree,
  options: { operation: Operation; hooks: Hooks; message?: string; model?: string },
): Promise<{ commit: Sha; message: string } | undefined> {
  const { repo } = context;
  const { operation, hooks, message, model } = options;
  if (!concludesOperation(worktree) && (await readStatus(repo.at(worktree))).length === 0) return undefined;
  const current = await repo.reread(worktree);
  const history = readHistory(repo, message ? undefined : current.head);
  return withScratchDirectory(async (scratch) => {
    const staged = await stageAfterHook(context, current, 'all', { hooks, scratch });
    warnOfLeftOut(context, staged);
    if (isEmpty(staged)) return undefined;
    const { commits } = await planCommits(context, staged, { message, model, history, scratch });
    const [made] = await makeCommits(context, { staged, commits, flags: [], operation, scratch });
    await hooks.run('post-commit', worktree.path);
    return made && { commit: made.commit, message: made.message };
  });
}

function isEmpty({ tree, headTree, worktree }: Staged): boolean {
  return tree === headTree && worktree.paused !== 'merge';
}

/** The project's `pre-commit` runs only if there is something to commit, and may change the files. */
async function stageAfterHook(
  context: Context,
  worktree: Worktree,
  selection: StagingChoice,
  { hooks, scratch, amend }: { hooks: Hooks; scratch: string; amend?: boolean },
): Promise<Staged> {
  const { repo, report } = context;
  const look = async (now: Worktree, wanted: StagingChoice): Promise<Staged> => {
    const staged = await report.during('Reading the changes', () => stage(repo, now, wanted, scratch));
    if (selection === 'all' && staged.secrets.length > 0) throw secretFiles(staged);
    return staged;
  };
  const staged = await look(worktree, selection);
  if (!hooks.has('pre-commit') || (isEmpty(staged) && !amend)) return staged;
  await hooks.run('pre-commit', worktree.path);
  // If everything was to be committed, that still holds, even if the hook has staged the few files that it changed.
  const tookAll = selection === 'staged-or-all' && staged.index !== staged.original;
  return look(await repo.reread(worktree), tookAll ? 'all' : selection);
}

function refuseImpossible({ host }: Context, worktree: Worktree, { amend, split, edit }: CommitRequest): void {
  if (amend && split) {
    const hint = 'To split the last commit, run git reset --soft HEAD^, then git commit-llm --split';
    throw new Failure('usage', '--amend and --split cannot be combined', { hint });
  }
  if (amend && !worktree.head) {
    throw new Failure('no_commits', 'There is no commit to amend', { hint: 'Run git commit-llm without --amend' });
  }
  if ((amend || split) && concludesOperation(worktree)) {
    const hint = 'Conclude it with plain git commit-llm';
    throw new Failure('operation_in_progress', `A ${strong(worktree.paused ?? '')} is in progress`, { hint });
  }
  // A new commit here would replace the commit that conflicted, and lose that commit's message and author.
  if (worktree.paused === 'rebase' && readPreparedMessage(worktree) !== undefined) {
    const hint =
      'Stage the resolved files, then run git rebase --continue, or git worktree-merge --continue in a merge';
    throw new Failure('operation_in_progress', `A ${strong('rebase')} has stopped at a conflict`, { hint });
  }
  if (edit && !host.interactive && !host.env.GIT_EDITOR) {
    const hint = 'Leave out --edit, or set GIT_EDITOR to an editor that needs none';
    throw new Failure('no_terminal', '--edit needs a terminal', { hint });
  }
}
