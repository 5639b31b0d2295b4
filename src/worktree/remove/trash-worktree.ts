// The one routine that removes a worktree, for every command.

import { join } from 'node:path';
import { keepConversations } from '../../agents/keep-conversations.ts';
import { prepareToCloseWindows } from '../../agents/tmux/close-window.ts';
import type { Context } from '../../context/context.ts';
import { listed, plural, strong } from '../../core/text.ts';
import { pathsOf, type StatusEntry } from '../../git/index/status.ts';
import type { Repository } from '../../git/repository.ts';
import { isFilled } from '../../git/worktrees/add.ts';
import { stopFileMonitor, treeOfIndex } from '../../git/worktrees/update-files.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { stopBackgroundHooks } from '../../project/background/runs.ts';
import type { Hooks } from '../../project/hooks/hooks.ts';
import { CONTEXT_FILE, GUIDE_FILE } from '../../purpose/fields.ts';
import { type Operation, runOperation, sweep } from '../../state/journal.ts';
import type { RemovalStep } from '../../state/steps.ts';
import { amendRecord } from '../branch/change-record.ts';
import type { LockedContext } from '../branch/lock.ts';
import { removeEmptyParents } from '../create/worktree-path.ts';
import { halfMadeBranch } from '../guards.ts';
import { primaryDirectory } from '../locate.ts';
import { rebuildableAmong } from '../trash/rebuildable.ts';
import {
  findInterruptedRemoval,
  moveGitDirToTrash,
  moveToTrash,
  setAsideRebuildable,
  trashPath,
} from '../trash/trash.ts';
import { type CheckedWorktree, type Overrides, requireRemovable } from './refuse-unsaved-work.ts';

export interface RemovalOptions extends Overrides {
  hooks?: Hooks;
  /** The caller reports the removal. */
  quiet?: boolean;
}

/** Moves a worktree to the trash, as a step that undo can reverse. The branch stays. */
export async function removeWorktree(
  context: LockedContext,
  operation: Operation,
  before: Worktree,
  options: RemovalOptions,
): Promise<void> {
  const { repo, report } = context;
  const { worktree, status } = await checkAroundHook(context, before, options);
  const { path, branch } = worktree;
  const primary = await primaryDirectory(repo);
  const closeWindows = prepareToCloseWindows(context, worktree);
  const rebuildable = rebuildableAmong(path, pathsOf(status, 'ignored'));

  const interrupted = findInterruptedRemoval(repo, worktree);
  if (interrupted) moveGitDirToTrash(context, interrupted);
  else {
    const step = await recordRemoval(repo, operation, worktree, status);
    await stopBackgroundHooks(context, worktree);
    await keepConversations(context, worktree, primary);
    if (!worktree.missing && repo.config.isTrue('core.fsmonitor')) await stopFileMonitor(repo.at(worktree));
    moveToTrash(context, operation, step, worktree);
    if (rebuildable.length > 0) {
      setAsideRebuildable(step, rebuildable);
      sweep(repo);
    }
  }
  removeEmptyParents(path, branch);
  if (branch) await amendRecord(repo, operation, branch, { path: undefined });

  if (!options.quiet) report.done(`Removed the worktree of ${strong(nameOf(worktree))}`);
  const notWorthNaming = [...rebuildable, CONTEXT_FILE, GUIDE_FILE];
  const kept = pathsOf(status).filter((file) => !notWorthNaming.includes(file));
  if (kept.length > 0) hintAtTrash(context, operation, kept);
  closeWindows();
  await options.hooks?.run('post-remove', primary);
}

/** Removes a worktree whose directory is missing, or that a killed create left without its files. */
export async function clearLeftover(context: LockedContext, worktree: Worktree): Promise<void> {
  const branches = [halfMadeBranch(worktree) ?? nameOf(worktree)];
  context.report.info(`The worktree at ${worktree.path} is ${worktree.missing ? 'missing' : 'half made'}`);
  await runOperation(context.repo, { kind: 'remove', branches }, (operation) =>
    removeWorktree(context, operation, worktree, { force: true }),
  );
}

/**
 * The `pre-remove` hook runs only if the worktree may go. The hook may write files, so the checks are then repeated.
 */
async function checkAroundHook(context: Context, before: Worktree, options: RemovalOptions): Promise<CheckedWorktree> {
  const checked = await requireRemovable(context, before, options);
  const { worktree } = checked;
  if (worktree.missing || !options.hooks?.has('pre-remove')) return checked;
  await options.hooks.run('pre-remove', worktree.path);
  return requireRemovable(context, worktree, options);
}

function hintAtTrash({ settings, report }: Context, { id }: Operation, files: string[]): void {
  const days = plural(settings.get('keepDays'), 'day');
  report.hint(`The trash keeps ${listed(files, 3)} for ${days}. To bring it all back, run git worktree-undo ${id}`);
}

/** What is staged is written as a tree, and pinned with the commit, so that `git gc` leaves undo all that it needs. */
async function recordRemoval(
  repo: Repository,
  operation: Operation,
  worktree: Worktree,
  status: readonly StatusEntry[],
): Promise<RemovalStep> {
  const { path, gitDir, branch, head, missing } = worktree;
  const hasStaged = missing ? isFilled(worktree) : status.some(({ staged }) => staged !== '.');
  const index = hasStaged ? await treeOfIndex(repo.at({ path: gitDir, gitDir })) : undefined;
  const trash = trashPath(repo, operation.entry.id);
  const files = join(trash, 'files');
  const step = operation.record<RemovalStep>({
    kind: 'worktree-removed',
    path,
    gitDir,
    branch,
    head,
    index,
    trash,
    files,
  });
  await operation.protectFromGc();
  return step;
}
