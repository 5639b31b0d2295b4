// `git worktree-move --all`, which puts every worktree where the `path` setting says.
import type { Moved, MoveResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { followBranchChanges } from '../../state/branch-changes.ts';
import { runOperation } from '../../state/journal.ts';
import { requireWritable } from '../../state/writable.ts';
import { withBranches } from '../branch/lock.ts';
import { pathFor } from '../create/worktree-path.ts';
import { refusalOf } from '../guards.ts';
import { findMovedWorktree, mendLinks } from './mend-links.ts';
import { moveWorktree, requireMovable } from './move-directory.ts';
import { moveResult } from './result.ts';

interface Results<T> {
  done: T[];
  failed: MoveResult['failed'];
}

type Moves = Results<Moved> & { operation?: string };

/** Mends the links of worktrees that were moved, then moves each worktree to where the `path` setting says. */
export async function moveAllWorktrees(context: Context, dryRun: boolean): Promise<MoveResult> {
  const { repo, report } = context;
  if (!dryRun) requireWritable(repo);
  const mending = await forEachWorktree(context, (worktree) => mendIfMoved(context, worktree, dryRun));
  const moving = await (dryRun ? previewMoves(context) : makeMoves(context));
  const [repaired, moved, failed] = [mending.done, moving.done, [...mending.failed, ...moving.failed]];
  if (moved.length + repaired.length + failed.length === 0) report.info('Every worktree is in its place');
  return moveResult(context, { dry_run: dryRun, moved, repaired, failed, operation: moving.operation });
}

async function mendIfMoved(context: Context, worktree: Worktree, dryRun: boolean): Promise<string[]> {
  const found = await findMovedWorktree(context, worktree);
  if (!found) return [];
  if (!dryRun) await mendLinks(context, worktree, found);
  context.report.done(`${dryRun ? 'Would mend' : 'Mended'} the links of ${strong(found.path)}`);
  return [found.path];
}

function previewMoves(context: Context): Promise<Moves> {
  return forEachMisplaced(context, async (worktree, { branch, path }) => {
    await requireMovable(context, worktree, path);
    context.report.done(`Would move ${strong(branch)} to ${path}`);
  });
}

async function makeMoves(context: Context): Promise<Moves> {
  const { repo, report } = context;
  await followBranchChanges(repo);
  return runOperation(repo, { kind: 'move', branches: [] }, async (operation) => {
    const results = await forEachMisplaced(context, async (worktree, { branch, path }) => {
      await withBranches(context, [branch], `the move of ${branch}`, async (locked) => {
        await requireMovable(context, await repo.reread(worktree), path);
        await operation.about([branch], () => moveWorktree(locked, operation, worktree, { branch, path }));
      });
      report.done(`Moved ${strong(branch)} to ${path}`);
    });
    return { ...results, operation: operation.id };
  });
}

/** Calls `move` for each linked worktree that is not where the `path` setting says. */
function forEachMisplaced(
  context: Context,
  move: (worktree: Worktree, to: { branch: string; path: string }) => Promise<void>,
): Promise<Results<Moved>> {
  return forEachWorktree(context, async (worktree) => {
    const { branch } = worktree;
    if (!branch || worktree.missing || worktree.path === (await context.repo.primaryPath())) return [];
    const path = await pathFor(context, branch);
    if (path === worktree.path) return [];
    await move(worktree, { branch, path });
    return [{ branch, path, old_path: worktree.path }];
  });
}

/** A failure in one worktree does not stop the work in the others. */
async function forEachWorktree<T>(context: Context, work: (worktree: Worktree) => Promise<T[]>): Promise<Results<T>> {
  const results: Results<T> = { done: [], failed: [] };
  for (const worktree of await context.repo.worktrees()) {
    try {
      results.done.push(...(await work(worktree)));
    } catch (error) {
      results.failed.push(refusalOf(context, nameOf(worktree), error));
    }
  }
  return results;
}
