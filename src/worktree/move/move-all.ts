// `git worktree-move --all`
import type { Moved, MoveResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { followBranchChanges } from '../../state/branch-changes.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import { requireWritable } from '../../state/writable.ts';
import { withBranches } from '../branch/lock.ts';
import { pathFor } from '../create/worktree-path.ts';
import { refusalOf } from '../guards.ts';
import { findMovedWorktree, mendLinks } from './mend-links.ts';
import { moveWorktree, requireMovable } from './move-directory.ts';
import { moveResult } from './result.ts';

/** Mends the links of worktrees that were moved, then moves each to where the `path` setting says. */
export async function moveAllWorktrees(context: Context, dryRun: boolean): Promise<MoveResult> {
  const { repo, report } = context;
  if (!dryRun) requireWritable(repo);
  const failed: MoveResult['failed'] = [];
  const forEachWorktree = async <T>(work: (worktree: Worktree) => Promise<T[]>): Promise<T[]> => {
    const results: T[] = [];
    for (const worktree of await repo.worktrees()) {
      await work(worktree).then(
        (more) => results.push(...more),
        (error) => failed.push(refusalOf(context, nameOf(worktree), error)),
      );
    }
    return results;
  };

  const repaired = await forEachWorktree((worktree) => mend(context, worktree, dryRun));
  if (!dryRun) await followBranchChanges(repo);
  const { moved, operation } = dryRun
    ? { moved: await forEachWorktree((worktree) => putInPlace(context, worktree)), operation: undefined }
    : await runOperation(repo, { kind: 'move', branches: [] }, async (operation) => ({
        moved: await forEachWorktree((worktree) => putInPlace(context, worktree, operation)),
        operation: operation.id,
      }));
  if (moved.length + repaired.length + failed.length === 0) report.info('Every worktree is in its place');
  return moveResult(context, { dry_run: dryRun, moved, repaired, failed, operation });
}

async function mend(context: Context, worktree: Worktree, dryRun: boolean): Promise<string[]> {
  const stray = await findMovedWorktree(context, worktree);
  if (!stray) return [];
  if (!dryRun) await mendLinks(context, worktree, stray);
  context.report.done(`${dryRun ? 'Would mend' : 'Mended'} the links of ${strong(stray.path)}`);
  return [stray.path];
}

/** Moves one worktree to where the `path` setting says. Without an `operation`, it only reports the move. */
async function putInPlace(context: Context, worktree: Worktree, operation?: Operation): Promise<Moved[]> {
  const { repo, report } = context;
  const { branch } = worktree;
  if (!branch || worktree.missing || worktree.path === (await repo.primaryWorktree())?.path) return [];
  const path = await pathFor(context, branch);
  if (path === worktree.path) return [];
  if (operation) {
    await withBranches(context, [branch], `the move of ${branch}`, async (locked) => {
      await requireMovable(context, await repo.reread(worktree), path);
      await operation.about([branch], () => moveWorktree(locked, operation, worktree, { branch, path }));
    });
  } else await requireMovable(context, worktree, path);
  report.done(`${operation ? 'Moved' : 'Would move'} ${strong(branch)} to ${path}`);
  return [{ branch, path, old_path: worktree.path }];
}
