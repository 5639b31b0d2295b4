import type { Moved, MoveResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { isInside } from '../../core/files.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { renameBranch } from '../../git/refs/branches.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { refreshNotes } from '../../purpose/files.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import { readRecord } from '../../state/records.ts';
import { amendRecord, changeRecord } from '../branch/change-record.ts';
import { withBranches } from '../branch/lock.ts';
import { requireFreeName } from '../branch/names.ts';
import { childrenOf } from '../branch/stack.ts';
import { pathFor } from '../create/placement.ts';
import { noCommits } from '../create/start-point.ts';
import { refusalOf, refuseOtherAgents, requireBranch, requireSameBranch } from '../guards.ts';
import { locateExisting, requireValidName } from '../locate.ts';
import { checkRelocation, findStray, relinkStray, relocate } from './move-directory.ts';

/** Renames a branch with its directory and records. `argument` is a `<branch>`. */
export async function renameWorktree(
  context: Context,
  argument: string | undefined,
  name: string,
  dryRun: boolean,
): Promise<MoveResult> {
  const { repo, report } = context;
  requireValidName(name);
  const place = await locateExisting(context, argument);
  const old = place.worktree ? requireBranch(place.worktree) : place.branch;
  if (!(await repo.branchTip(old))) throw noCommits(old);
  if (old === (await repo.defaultBranch())) {
    const hint = `If you mean to, run git branch --move ${shellQuote(old)} ${shellQuote(name)}`;
    throw new Failure('protected', `${strong(old)} is the default branch`, { hint });
  }
  return withBranches(context, [old, name], `the renaming of ${old}`, async () => {
    await requireFreeName(repo, name, old === name ? undefined : old);
    const worktree = place.worktree && (await requireSameBranch(repo, place.worktree));
    const path = worktree && (worktree.isMain ? worktree.path : await pathFor(context, name));
    if (worktree) refuseOtherAgents(context, worktree, '');
    if (worktree && path && path !== worktree.path) await checkRelocation(context, worktree, path);
    const moved = [{ branch: name, old_branch: old, path, old_path: worktree?.path }];
    if (dryRun) {
      report.info(`Would rename ${strong(old)} to ${strong(name)}${path ? `, at ${path}` : ''}`);
      return resultOf(context, { moved, dry_run: true });
    }
    return runOperation(repo, { kind: 'move', branches: [name, old] }, async (operation) => {
      const record = readRecord(repo, old);
      await changeRecord(repo, operation, name, () => record && { ...record, branch: name });
      operation.record({ kind: 'branch-renamed', branch: name, from: old });
      await renameBranch(repo.git, old, name);
      for (const child of childrenOf(repo, old)) await amendRecord(repo, operation, child.branch, { base: name }, name);
      await changeRecord(repo, operation, old, () => undefined);
      if (worktree && path) await moveDirectory(context, operation, worktree, { branch: name, path });
      report.done(`Renamed ${strong(old)} to ${strong(name)}${path ? `, at ${path}` : ''}`);
      return resultOf(context, { moved, operation: operation.id });
    });
  });
}

/** Mends the links of worktrees that were moved, then moves each to where the `path` setting says. */
export async function relocateAll(context: Context, dryRun: boolean): Promise<MoveResult> {
  const { repo, report } = context;
  const result = {
    dry_run: dryRun,
    moved: [] as Moved[],
    repaired: [] as string[],
    failed: [] as MoveResult['failed'],
  };
  for (const worktree of await repo.worktrees()) {
    const stray = await findStray(context, worktree);
    if (!stray) continue;
    if (!dryRun) await relinkStray(context, worktree, stray);
    report.done(`${dryRun ? 'Would mend' : 'Mended'} the links of ${strong(stray.path)}`);
    result.repaired.push(stray.path);
  }
  const primary = await repo.primaryWorktree();
  return runOperation(repo, { kind: 'move', branches: [] }, async (operation) => {
    for (const worktree of await repo.worktrees()) {
      const { branch } = worktree;
      if (!branch || worktree.missing || worktree.path === primary?.path) continue;
      const path = await pathFor(context, branch);
      if (path === worktree.path) continue;
      await withBranches(context, [branch], `the move of ${branch}`, async () => {
        await checkRelocation(context, await repo.reread(worktree), path);
        operation.entry.branches.push(branch);
        if (!dryRun) await moveDirectory(context, operation, worktree, { branch, path });
        report.done(`${dryRun ? 'Would move' : 'Moved'} ${strong(branch)} to ${path}`);
        result.moved.push({ branch, path, old_path: worktree.path });
      }).catch((error) => result.failed.push(refusalOf(context, branch, error)));
    }
    if (result.moved.length + result.repaired.length + result.failed.length === 0)
      report.info('Every worktree is in its place');
    return resultOf(context, { ...result, operation: operation.id });
  });
}

async function moveDirectory(
  context: Context,
  operation: Operation,
  worktree: Worktree,
  { branch, path }: { branch: string; path: string },
): Promise<void> {
  if (path !== worktree.path) {
    operation.record({ kind: 'worktree-moved', branch, from: worktree.path, to: path });
    await relocate(context, worktree, path);
    await amendRecord(context.repo, operation, branch, { path });
  }
  await refreshNotes(context, { ...worktree, branch, path });
}

function resultOf({ host: { cwd } }: Context, result: Partial<MoveResult>): MoveResult {
  const around = result.dry_run ? undefined : result.moved?.find(({ old_path }) => old_path && isInside(cwd, old_path));
  const path = around ? `${around.path}${cwd.slice(around.old_path?.length)}` : cwd;
  return { dry_run: false, moved: [], repaired: [], failed: [], path, ...result };
}
