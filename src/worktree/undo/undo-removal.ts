import { mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Failure, tolerate } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { dropDeadReflog } from '../../git/refs/reflogs.ts';
import { detachHead } from '../../git/refs/update-refs.ts';
import type { Repository } from '../../git/repository.ts';
import { relinkSubmodules, writeLinks } from '../../git/worktrees/links.ts';
import { linkedRegistration } from '../../git/worktrees/worktrees.ts';
import type { Operation } from '../../state/journal.ts';
import type { RemovalStep } from '../../state/steps.ts';
import type { LockedContext } from '../branch/lock.ts';
import { prepareDirectory, requireVacant } from '../create/worktree-path.ts';
import { emptyTrashOf } from '../trash/trash.ts';
import { QUIET, restored, type StepOutcome } from './outcome.ts';

/** Brings a worktree back from the trash, from whatever point its removal or an earlier restore had reached. */
export async function undoRemoval(
  { repo }: LockedContext,
  operation: Operation,
  step: RemovalStep,
): Promise<StepOutcome> {
  const { path, branch, head, files } = step;
  const trashed = { path: files, gitDir: join(step.trash, 'git') };
  const isRegistered = linkedRegistration(step.gitDir)?.path === path;
  const isGitDirInTrash = statOf(trashed.gitDir) !== undefined;
  const isHalfWay = isRegistered && statOf(files) !== undefined;
  if (!isGitDirInTrash && !isHalfWay) {
    if (isRegistered) return QUIET;
    const hint = branch
      ? `To check its commits out again, run git worktree-switch ${shellQuote(branch)}`
      : `Its commit was ${head}`;
    throw new Failure('cannot_undo', `The worktree at ${strong(path)} is no longer in the trash`, { hint });
  }
  const ownRegistration = isGitDirInTrash ? undefined : { gitDir: step.gitDir };
  await requireVacant(repo, path, ownRegistration).catch((error) => {
    const hint = `Move that away (a worktree with git worktree-move or -remove) and undo again, or take the files from ${shellQuote(files)}`;
    throw new Failure('path_occupied', tolerate(error).message, { hint });
  });

  const before = { path, gitDir: step.gitDir };
  // Another worktree may have taken the git directory's name meanwhile.
  let gitDir = step.gitDir;
  for (let number = 1; isGitDirInTrash && statOf(gitDir); number++) gitDir = `${before.gitDir}${number}`;
  operation.complete(step, { gitDir });
  writeLinks({ path, gitDir }, trashed);
  mkdirSync(dirname(gitDir), { recursive: true });
  if (isGitDirInTrash) renameSync(trashed.gitDir, gitDir);
  if (statOf(files)) {
    await prepareDirectory(repo, path);
    renameSync(files, path);
  }
  await Promise.all([relinkSubmodules(repo.git, before, { path, gitDir }), dropDeadReflog(repo.git, gitDir)]);
  emptyTrashOf(step);
  return detachIfBranchChanged(repo, step, gitDir);
}

async function detachIfBranchChanged(
  repo: Repository,
  { path, branch, head }: RemovalStep,
  gitDir: string,
): Promise<StepOutcome> {
  const sentence = `Restored the worktree of ${strong(branch ?? path)} at ${path}`;
  const worktrees = await repo.worktrees();
  const isShared = worktrees.some((other) => other.branch === branch && other.gitDir !== gitDir);
  const now = worktrees.find((worktree) => worktree.gitDir === gitDir);
  if (!head || now?.detached || (now?.head === head && !isShared)) return restored(sentence);
  // The branch has moved or is checked out elsewhere. On a moved branch, the restored files would look like a change
  // that undoes the later commits.
  await detachHead(repo.at({ path: gitDir, gitDir }), head);
  return restored(
    `${sentence}, on a detached HEAD as the branch ${isShared ? 'is checked out elsewhere' : 'has changed since'}`,
  );
}
