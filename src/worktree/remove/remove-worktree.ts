// The one routine that removes a worktree, for every command.
import { join } from 'node:path';
import { keepConversations } from '../../agents/keep-conversations.ts';
import { prepareToCloseWindows } from '../../agents/tmux/close-window.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { listed, plural, shellQuote, strong } from '../../core/text.ts';
import { isFoundNowhereElse } from '../../git/history/found-nowhere-else.ts';
import { pathsOf, readStatus, type StatusEntry } from '../../git/index/status.ts';
import { uncommittedWork } from '../../git/index/uncommitted-work.ts';
import type { Repository } from '../../git/repository.ts';
import { saveSubmoduleCommits } from '../../git/submodules/git-dirs.ts';
import { isFilled } from '../../git/worktrees/links.ts';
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
import { changedMeanwhile, halfMadeBranch, refuseOtherAgents, requireSettled } from '../guards.ts';
import { homeOf } from '../locate.ts';
import { rebuildableAmong } from '../trash/rebuildable.ts';
import { finishInterruptedRemoval, moveToTrash, setAsideRebuildable, trashPath } from '../trash/trash.ts';
import { protectionOf } from './protected-worktrees.ts';

export interface RemovalOptions {
  /** Remove the worktree even if it has uncommitted work. */
  force?: boolean;
  /** Remove the worktree even if an agent is working there. `force` implies this. */
  evict?: boolean;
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
  let { worktree, status } = await inspect(context, stale, options);
  if (!worktree.missing && hooks?.has('pre-remove')) {
    await hooks.run('pre-remove', worktree.path);
    ({ worktree, status } = await inspect(context, worktree, options));
  }
  const { path, branch } = worktree;
  const home = await homeOf(repo);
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

async function inspect(
  context: Context,
  stale: Worktree,
  { force, evict = force }: RemovalOptions,
): Promise<{ worktree: Worktree; status: StatusEntry[] }> {
  const { repo } = context;
  const worktree = await repo.reread(stale);
  const name = strong(nameOf(worktree));
  if (!statOf(worktree.gitDir) || worktree.branch !== stale.branch) throw changedMeanwhile(stale);
  const protection = await protectionOf(repo, worktree);
  if (protection) throw protection;
  if (!evict) refuseOtherAgents(context, worktree);
  const readable = !worktree.missing && (!halfMadeBranch(worktree) || isFilled(worktree));
  if (readable && !force && worktree.paused) requireSettled(worktree);
  // With `force`, even a worktree that is too broken for git to read is removed.
  const status = readable
    ? await readStatus(repo.at(worktree), { ignored: true }).catch((error) => (force ? [] : Promise.reject(error)))
    : [];
  const files = force ? [] : pathsOf(await uncommittedWork(repo, worktree, status));
  const anyway = 'With --force it goes to the trash.';
  if (files.length > 0) {
    const hint = files.every((file) => statOf(join(worktree.path, file, '.git')))
      ? `That is a repository of its own. Commit there, move it or ignore it. To put it in the trash, run git worktree-remove --force ${shellQuote(nameOf(worktree))}`
      : `${anyway} To commit it instead, run git worktree-finish ${shellQuote(nameOf(worktree))}`;
    throw new Failure('dirty', `${name} has uncommitted work: ${listed(files)}`, { hint, files });
  }
  const { detached, head, gitDir } = worktree;
  if (!force && detached && head && (await isFoundNowhereElse(repo.git, head))) {
    const hint = `${anyway} To keep the commits, run git branch <name> ${head}`;
    throw new Failure('unmerged', `${name} has commits that are on no branch`, { hint });
  }
  const submodules = await saveSubmoduleCommits(repo, gitDir);
  if (submodules.length > 0 && !force) {
    const message = `${name} has commits that exist nowhere else, in the submodule ${listed(submodules)}`;
    throw new Failure('unmerged', message, { hint: `Push them first. ${anyway}` });
  }
  return { worktree, status };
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
