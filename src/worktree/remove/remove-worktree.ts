// The one routine that removes a worktree, for every command.

import { join } from 'node:path';
import { keepConversations } from '../../agents/keep-conversations.ts';
import { prepareToCloseWindows } from '../../agents/tmux/close-window.ts';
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
import { finishInterruptedRemoval, moveToTrash, setAsideRebuildable, trashPath } from '../trash/trash.ts';
import { type Overrides, requireRemovable } from './refuse-unsaved-work.ts';

export interface RemovalOptions extends Overrides {
  hooks?: Hooks;
  /** The caller reports the removal. */
  quiet?: boolean;
}

export async function removeWorktree(
  context: LockedContext,
  operation: Operation,
  stale: Worktree,
  options: RemovalOptions,
): Promise<void> {
  const { repo, report } = context;
  const { hooks } = options;
  let { worktree, status } = await requireRemovable(context, stale, options);
  if (!worktree.missing && hooks?.has('pre-remove')) {
    await hooks.run('pre-remove', worktree.path);
    ({ worktree, status } = await requireRemovable(context, worktree, options));
  }
  const { path, branch } = worktree;
  const home = await primaryDirectory(repo);
  const closeWindows = prepareToCloseWindows(context, worktree);
  const ignored = pathsOf(status, 'ignored');
  const rebuildable = rebuildableAmong(path, ignored);
  if (!finishInterruptedRemoval(repo, worktree)) {
    const step = await recordRemoval(repo, operation, worktree, status);
    await stopBackgroundHooks(context, worktree);
    await keepConversations(context, worktree, home);
    if (!worktree.missing && repo.config.isTrue('core.fsmonitor')) await stopFileMonitor(repo.at(worktree));
    moveToTrash(operation, step, worktree);
    if (rebuildable.length > 0) {
      setAsideRebuildable(step, rebuildable);
      sweep(repo);
    }
  }
  removeEmptyParents(path, branch);
  if (branch) await amendRecord(repo, operation, branch, { path: undefined });
  if (!options.quiet) report.done(`Removed the worktree of ${strong(nameOf(worktree))}`);
  const kept = pathsOf(status).filter((file) => ![...rebuildable, CONTEXT_FILE, GUIDE_FILE].includes(file));
  if (kept.length > 0) {
    const days = plural(context.settings.get('keepDays'), 'day');
    report.hint(
      `The trash keeps ${listed(kept, 3)} for ${days}. To bring it all back, run git worktree-undo ${operation.id}`,
    );
  }
  closeWindows();
  await hooks?.run('post-remove', home);
}

/** Makes way for a new worktree where one has gone missing or was never filled. */
export async function clearLeftover(context: LockedContext, worktree: Worktree): Promise<void> {
  const branches = [halfMadeBranch(worktree) ?? nameOf(worktree)];
  context.report.info(`The worktree at ${worktree.path} is ${worktree.missing ? 'missing' : 'half made'}`);
  await runOperation(context.repo, { kind: 'remove', branches }, (operation) =>
    removeWorktree(context, operation, worktree, { force: true }),
  );
}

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
  await operation.pin();
  return step;
}
