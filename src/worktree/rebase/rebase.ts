// Rebases a branch in its own worktree, for merge and sync.

import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listed, plural, shellQuote, strong } from '../../core/text.ts';
import { changedPaths, pathsEverAdded } from '../../git/diff/changed-paths.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { countCommits, subjectsBetween } from '../../git/history/ranges.ts';
import { readRealStatus, rebasePastPhantoms } from '../../git/index/phantom-changes.ts';
import type { StatusEntry } from '../../git/index/status.ts';
import { hasEditedMerge, startRebase } from '../../git/rebase/run-rebase.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Operation } from '../../state/journal.ts';
import type { LockedContext } from '../branch/lock.ts';
import { refuseOverlap } from '../branch/overwrite-check.ts';
import type { OwnCommitsStart } from '../branch/own-commits.ts';
import { advanceForkPoints } from '../branch/stack.ts';
import { refuseDroppedCommits } from '../remote/dropped-commits.ts';
import { withSubmodules } from '../submodules.ts';
import { type PausedRebase, type RebaseOutcome, writePaused } from './paused-rebase.ts';
import { abandonRebase, recordRebase } from './resume-and-abandon.ts';

type RebaseRequest = Omit<PausedRebase, 'operation' | 'conflicts' | 'firstStop'> & { tip: Sha; start: OwnCommitsStart };

/** A conflict leaves the rebase paused; any other failure leaves the branch as it was. */
export async function rebaseBranch(
  context: LockedContext,
  operation: Operation,
  worktree: Worktree,
  { tip, start, ...request }: RebaseRequest,
): Promise<RebaseOutcome> {
  const { repo, report } = context;
  const { branch, target, onto } = request;
  const git = repo.at(worktree);
  const [status, { merges }] = await Promise.all([
    readRealStatus(repo, worktree, { ignored: true }),
    countCommits(git, start.commit, tip),
  ]);
  refuseChanged(worktree, status, 'since it was committed');
  if (merges > 0 && (await hasEditedMerge(git, start.commit, tip))) {
    const hint = `To land it as one commit, run git worktree-merge --squash ${shellQuote(branch)}`;
    const message = `${strong(branch)} has a merge commit whose own changes a rebase would lose`;
    throw new Failure('not_linear', message, { hint });
  }
  if (status.length > 0) {
    const paths = await Promise.all([changedPaths(git, tip, onto), pathsEverAdded(git, start.commit, tip)]);
    refuseOverlap(worktree, status, paths.flat(), `Rebasing onto ${target}`);
  }
  if (!request.choices?.force) await refuseDroppedCommits(repo, request, { start: start.commit, tip });
  await announceLeftOut(context, request, start);
  await advanceForkPoints(repo, operation, branch, tip);

  const paused = { ...request, operation: operation.entry.id };
  operation.record({ kind: 'branch', branch, before: tip, onto });
  await operation.protectFromGc();
  writePaused(worktree, paused);
  const rebase = () => rebasePastPhantoms(repo, worktree, () => startRebase(git, onto, start.commit));
  const result = await report
    .during(`Rebasing ${strong(branch)}`, () => withSubmodules(context, worktree, rebase, onto))
    .catch(async (error) => {
      // If this fails too, `recoverRebase` tries again in the next command.
      await abandonRebase(context, operation, worktree, paused).catch(() => {});
      throw error;
    });
  return recordRebase(context, operation, worktree, paused, result);
}

/**
 * Refuses changes to tracked files. Untracked files take no part in a rebase, and work inside a submodule belongs to
 * the submodule.
 */
export function refuseChanged(worktree: Worktree, status: readonly StatusEntry[], when: string): void {
  const files = status
    .filter(({ kind, submodule, staged }) => kind === 'changed' && (!submodule || staged !== '.'))
    .map(({ path }) => path);
  if (files.length === 0) return;
  const message = `${strong(listed(files))} changed in ${worktree.path} ${when}, so nothing has landed`;
  throw new Failure('dirty', message, { hint: 'To include the changes, run the same command again', files });
}

/** Names the commits that the rebase leaves behind, as they belonged to the branch's base. */
async function announceLeftOut(
  { repo, report }: Context,
  { branch, target, onto }: Pick<PausedRebase, 'branch' | 'target' | 'onto'>,
  { commit, commonAncestor }: OwnCommitsStart,
): Promise<void> {
  if (commit === commonAncestor || (await integrationOf(repo.git, commit, onto)).kind === 'integrated') return;
  // Commits that the target has in an amended or rebased form are not worth reporting.
  const kept = new Set(await subjectsBetween(repo.git, commonAncestor, onto));
  const subjects = (await subjectsBetween(repo.git, commonAncestor, commit)).filter((subject) => !kept.has(subject));
  if (subjects.length === 0) return;
  report.info(
    `Leaving out ${plural(subjects.length, 'commit')} that ${strong(branch)} started from and ${target} does not have: ${listed(subjects, 3)}`,
  );
}
