import type { Removed, RemoveResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { nameOf } from '../../git/worktrees/worktrees.ts';
import { prepareRemovalHooks } from '../../project/hooks/removal.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import { baseOf } from '../../state/records.ts';
import { deleteBranch } from '../branch/delete.ts';
import { withBranches } from '../branch/lock.ts';
import { isMerged } from '../branch/merged.ts';
import { childrenOf, noteForkPoints, reparentChildren } from '../branch/stack.ts';
import { trackCurrentDirectory } from '../directory-after.ts';
import { refusalOf } from '../guards.ts';
import { type Located, locateExisting } from '../locate.ts';
import { protectionOf, removeWorktree } from './remove-one.ts';

export interface RemoveOptions {
  force?: boolean;
  deleteBranch?: boolean;
}

/** `names` are `<branch>` arguments. One that fails does not stop the others; if it is the only one, this throws. */
export async function removeWorktrees(
  context: Context,
  names: readonly string[],
  options: RemoveOptions = {},
): Promise<RemoveResult> {
  const directoryAfter = await trackCurrentDirectory(context);
  const result: Pick<RemoveResult, 'removed' | 'failed'> = { removed: [], failed: [] };
  const attempt = async (name: string, work: () => Promise<unknown>): Promise<void> => {
    await work().catch((error) => {
      if (names.length === 1) throw error;
      result.failed.push(refusalOf(context, name, error));
    });
  };
  // All are looked up first, as `@`, `-` and relative paths change their meaning when a worktree goes.
  const places = new Map<string, Located>();
  for (const name of names) {
    await attempt(name, async () => {
      const place = await locateExisting(context, name);
      places.set(place.worktree ? nameOf(place.worktree) : place.branch, place);
    });
  }
  return runOperation(context.repo, { kind: 'remove', branches: [] }, async (operation) => {
    for (const [name, place] of places) {
      await attempt(name, async () => result.removed.push(...(await removePlace(context, operation, place, options))));
    }
    return { ...result, path: await directoryAfter(), operation: operation.id };
  });
}

/** Removes a worktree, its branch or both. Returns nothing if there was nothing to remove. */
export async function removePlace(
  context: Context,
  operation: Operation,
  { branch, worktree }: Located,
  options: RemoveOptions & { keptElsewhere?: boolean },
): Promise<Removed[]> {
  const { repo, report } = context;
  const name = worktree ? nameOf(worktree) : branch;
  const protection = worktree && (await protectionOf(repo, worktree));
  if (protection) throw protection;
  if (branch === (await repo.defaultBranch()) && (options.deleteBranch || !worktree)) {
    const hint = 'Name another; git worktree-list shows them';
    throw new Failure('protected', `${strong(branch)} is the default branch, which is never removed`, { hint });
  }
  if (!worktree && !options.deleteBranch) {
    report.info(`${strong(name)} has no worktree`);
    report.hint(`To delete the branch, run git worktree-remove --delete-branch ${shellQuote(name)}`);
    return [];
  }
  const base = await baseOf(repo, branch);
  const hooks = worktree && (await prepareRemovalHooks(context, [], { branch, path: worktree.path, target: base }));

  return withBranches(context, [name], `the removal of ${name}`, async () => {
    const tip = branch && (await repo.branchTip(branch));
    const isParent = branch && branch !== base && childrenOf(repo, branch).length > 0;
    const merged = !!(branch && tip && (options.deleteBranch || isParent) && (await isMerged(repo, branch, tip)));
    if (tip && options.deleteBranch && !merged && !options.force && !options.keptElsewhere) {
      const hint = `Run git worktree-merge ${shellQuote(name)}, or leave out --delete-branch, or add --force`;
      throw new Failure('unmerged', `${strong(name)} has work that ${base} lacks, so nothing was removed`, { hint });
    }
    const stepsBefore = operation.entry.steps.length;
    operation.entry.branches.push(name);
    try {
      if (worktree) await removeWorktree(context, operation, worktree, { force: options.force, hooks });
      if (tip && isParent) {
        await noteForkPoints(repo, operation, name, tip);
        await reparentChildren(context, operation, name, { base, merged });
      }
      if (tip && options.deleteBranch) await deleteBranch(context, operation, name, tip);
    } finally {
      if (operation.entry.steps.length === stepsBefore) operation.entry.branches.pop();
    }
    return [{ branch, path: worktree?.path, branch_deleted: !!(tip && options.deleteBranch) }];
  });
}
