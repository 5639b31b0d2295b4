import type { Removed, RemoveResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import type { Sha } from '../../git/run.ts';
import { prepareRemovalHooks } from '../../project/hooks/remove-hooks.ts';
import { followBranchChanges } from '../../state/branch-changes.ts';
import { type Operation, runOperation } from '../../state/journal.ts';
import { baseOf, childrenOf, hasRecord } from '../../state/records.ts';
import { deleteAlias, deleteBranch, forgetBranch } from '../branch/delete.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { isMerged } from '../branch/merged.ts';
import { handOverChildren } from '../branch/stack.ts';
import { trackCurrentDirectory } from '../directory-after.ts';
import { refusalOf } from '../guards.ts';
import { type Located, locateExisting, nameOfLocated } from '../locate.ts';
import { neverRemoved, protectionOf } from './protected-worktrees.ts';
import { removeWorktree } from './trash-worktree.ts';

export interface RemoveOptions {
  force?: boolean;
  deleteBranch?: boolean;
  /** A tip that the caller has found safe to delete, merged or not. */
  expendableTip?: Sha;
}

/** What one argument asks for. A `half-deleted` branch has gone, but a crash left its record behind. */
type RemovalRequest =
  { kind: 'located'; name: string; located: Located } | { kind: 'alias' | 'half-deleted'; name: string };

/**
 * `names` are `<branch>` arguments. A removal that fails does not stop the others; with only one name, the failure is
 * thrown.
 */
export async function removeWorktrees(
  context: Context,
  names: readonly string[],
  options: RemoveOptions = {},
): Promise<RemoveResult> {
  const directoryAfter = trackCurrentDirectory(context);
  const failed: RemoveResult['failed'] = [];
  const fail = (name: string, error: unknown): void => {
    if (names.length === 1) throw error;
    failed.push(refusalOf(context, name, error));
  };
  // All the names are looked up first, as `@`, `-` and relative paths change their meaning when a worktree goes.
  const requests = new Map<string, RemovalRequest>();
  for (const name of names) {
    try {
      const request = await readRequest(context, name, options);
      requests.set(request.name, request);
    } catch (error) {
      fail(name, error);
    }
  }
  return runOperation(context.repo, { kind: 'remove', branches: [] }, async (operation) => {
    const removed: Removed[] = [];
    for (const [name, request] of requests) {
      try {
        removed.push(...(await removeRequested(context, operation, request, options)));
      } catch (error) {
        fail(name, error);
      }
    }
    return { removed, failed, path: await directoryAfter(), operation: operation.id };
  });
}

async function readRequest(context: Context, name: string, { deleteBranch }: RemoveOptions): Promise<RemovalRequest> {
  const { repo } = context;
  if (deleteBranch && (await repo.realBranch(name)) !== name) return { kind: 'alias', name };
  if (deleteBranch && hasRecord(repo, name) && !(await repo.branchTip(name)) && !(await repo.worktreeOf(name)))
    return { kind: 'half-deleted', name };
  const located = await locateExisting(context, name);
  // The records are updated first: once the worktree has gone, nothing shows the base of a branch that plain git
  // started in it.
  if (located.worktree) await followBranchChanges(repo, [located.worktree]);
  return { kind: 'located', name: nameOfLocated(located), located };
}

async function removeRequested(
  context: Context,
  operation: Operation,
  request: RemovalRequest,
  options: RemoveOptions,
): Promise<Removed[]> {
  const { name } = request;
  if (request.kind === 'located') return removeLocated(context, operation, request.located, options);
  if (request.kind === 'alias') await operation.about([name], () => deleteAlias(context, operation, name));
  else {
    await withBranches(context, [name], `the removal of ${name}`, (locked) => forgetBranch(locked, name));
    context.report.done(`The branch ${strong(name)} had gone already, and now its record has too`);
  }
  return [{ branch: name, branch_deleted: true }];
}

/** Removes a worktree, its branch or both. The list is empty if there was nothing to remove. */
export async function removeLocated(
  context: Context,
  operation: Operation,
  located: Located,
  { force, deleteBranch: deletesBranch = false, expendableTip }: RemoveOptions,
): Promise<Removed[]> {
  const { repo, report } = context;
  const { branch, worktree } = located;
  const name = nameOfLocated(located);
  const protection = worktree && (await protectionOf(repo, worktree));
  if (protection) throw protection;
  if (branch === (await repo.defaultBranch()) && (deletesBranch || !worktree))
    throw neverRemoved(`${strong(branch)} is the default branch, which is never removed`);
  if (!worktree && !deletesBranch) {
    report.info(`${strong(name)} has no worktree`);
    report.hint(`To delete the branch, run git worktree-remove --delete-branch ${shellQuote(name)}`);
    return [];
  }
  const base = await baseOf(repo, branch);
  const hooks = worktree && (await prepareRemovalHooks(context, [], { branch, path: worktree.path, target: base }));

  const remove = async (locked: LockedContext): Promise<Removed[]> => {
    const tip = branch && (await repo.branchTip(branch));
    const isParent = name !== base && childrenOf(repo, name).length > 0;
    const mustBeMerged = deletesBranch && !force && tip !== expendableTip;
    // `isMerged` may run trial merges, so it is called only if the answer decides something.
    const merged = !!tip && (mustBeMerged || isParent) && (await isMerged(repo, name, tip));
    if (tip && mustBeMerged && !merged) throw unmerged(name, base);

    if (worktree) await removeWorktree(locked, operation, worktree, { force, hooks });
    if (tip && isParent) await handOverChildren(context, operation, name, { tip, base, merged });
    if (tip && deletesBranch) await deleteBranch(locked, operation, name, tip);
    return [{ branch, path: worktree?.path, branch_deleted: !!tip && deletesBranch }];
  };
  return withBranches(context, [name], `the removal of ${name}`, (locked) =>
    operation.about([name], () => remove(locked)),
  );
}

function unmerged(branch: string, base: string): Failure {
  const hint = `Leave out --delete-branch, or add --force. To land the work, run git worktree-merge ${shellQuote(branch)}`;
  return new Failure('unmerged', `${strong(branch)} has work that ${base} lacks, so nothing was removed`, { hint });
}
