// Renames a branch with its directory and its records.

import type { Moved, MoveResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { finishBranchRename, renameBranch } from '../../git/refs/rename-branch.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { followBranchChanges } from '../../state/branch-changes.ts';
import { isRunning, type Operation, readJournal, runOperation } from '../../state/journal.ts';
import { childrenOf, readRecord } from '../../state/records.ts';
import { amendRecord, changeRecord } from '../branch/change-record.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { requireFreeName } from '../branch/name-clash.ts';
import { noCommits } from '../create/start-point.ts';
import { pathFor } from '../create/worktree-path.ts';
import { refuseHeldBranch, refuseOtherAgents, requireLocatedBranch, requireSameBranch } from '../guards.ts';
import { locate, locateExisting, requireValidName } from '../locate.ts';
import { findMovedWorktree, mendLinks } from './mend-links.ts';
import { moveWorktree, requireMovable } from './move-directory.ts';
import { moveResult } from './result.ts';

interface Rename {
  from: string;
  to: string;
}

/** `argument` is a `<branch>`. */
export async function renameWorktree(
  context: Context,
  argument: string | undefined,
  to: string,
  dryRun: boolean,
): Promise<MoveResult> {
  const { repo, report } = context;
  requireValidName(to);
  const unfinished = dryRun ? undefined : await findUnfinished(context, argument, to);
  if (unfinished) return resumeRename(context, unfinished);

  const located = await locateExisting(context, argument);
  const from = requireLocatedBranch(located);
  await requireRenamable(context, argument, { from, to });
  if (dryRun) {
    const moved = await planRename(context, located.worktree, { from, to });
    report.info(`Would rename ${describe(moved)}`);
    return moveResult(context, { moved: [moved], dry_run: true });
  }
  if (located.worktree) await followBranchChanges(repo, [located.worktree]);
  return withBranches(context, [from, to], `the renaming of ${from}`, async (locked) => {
    await planRename(context, located.worktree, { from, to });
    return runOperation(repo, { kind: 'move', branches: [to, from] }, async (operation) => {
      const record = readRecord(repo, from);
      await changeRecord(repo, operation, to, () => record && { ...record, branch: to });
      operation.record({ kind: 'branch-renamed', branch: to, from });
      await renameBranch(repo.git, from, to);
      return followRename(locked, operation, { from, to });
    });
  });
}

async function requireRenamable({ repo }: Context, argument = '@', { from, to }: Rename): Promise<void> {
  if (!(await repo.branchTip(from))) throw noCommits(from);
  if (from === (await repo.defaultBranch())) {
    const hint = `If you mean to, run git branch --move ${shellQuote(from)} ${shellQuote(to)}`;
    throw new Failure('protected', `${strong(from)} is the default branch`, { hint });
  }
  if ((await repo.realBranch(argument)) !== argument) {
    const hint = `To rename the branch itself, run git worktree-move ${shellQuote(from)} ${shellQuote(to)}`;
    throw new Failure('protected', `${strong(argument)} is only an alias of ${from}`, { hint });
  }
}

/** Says what the rename will do, and throws what would stop it. */
async function planRename(context: Context, before: Worktree | undefined, { from, to }: Rename): Promise<Moved> {
  const { repo } = context;
  await requireFreeName(repo, to, from === to ? undefined : from);
  if (!before) {
    await refuseHeldBranch(repo, from);
    return { branch: to, old_branch: from };
  }
  const worktree = await requireSameBranch(repo, before);
  const path = worktree.isMain ? worktree.path : await pathFor(context, to);
  refuseOtherAgents(context, worktree, '');
  if (path !== worktree.path) await requireMovable(context, worktree, path);
  return { branch: to, old_branch: from, path, old_path: worktree.path };
}

/** Makes the children, the records and the directory follow a branch that has its new name. Safe to repeat. */
async function followRename(context: LockedContext, operation: Operation, { from, to }: Rename): Promise<MoveResult> {
  const { repo, report } = context;
  for (const child of childrenOf(repo, from)) await amendRecord(repo, operation, child.branch, { base: to }, to);
  await changeRecord(repo, operation, from, () => undefined);
  const worktree = await repo.worktreeOf(to);
  const path = worktree && (worktree.isMain ? worktree.path : await pathFor(context, to));
  if (worktree && path) await moveWorktree(context, operation, worktree, { branch: to, path });
  const moved = { branch: to, old_branch: from, path, old_path: worktree?.path };
  report.done(`Renamed ${describe(moved)}`);
  return moveResult(context, { moved: [moved], operation: operation.id });
}

/** An earlier run of this very rename, which a crash or a full disk stopped after git had renamed the branch. */
async function findUnfinished(
  context: Context,
  argument: string | undefined,
  to: string,
): Promise<(Rename & { operation: string }) | undefined> {
  const { repo } = context;
  if (!(await repo.branchTip(to))) return undefined;
  for (const entry of readJournal(repo)) {
    const step = entry.steps.filter((each) => each.kind === 'branch-renamed').find(({ branch }) => branch === to);
    if (!step) continue;
    const wasInterrupted = entry.status !== 'done' && !step.undone && !isRunning(entry);
    if (!wasInterrupted || (await repo.branchTip(step.from))) return undefined;
    const { branch } = await locate(context, argument);
    return branch === step.from || branch === to ? { from: step.from, to, operation: entry.id } : undefined;
  }
  return undefined;
}

function resumeRename(context: Context, { from, to, operation }: Rename & { operation: string }): Promise<MoveResult> {
  const { repo } = context;
  return withBranches(context, [from, to], `the renaming of ${from}`, (locked) =>
    runOperation(repo, { kind: 'move', branches: [to, from], resume: operation }, async (resumed) => {
      await finishBranchRename(repo, from, to);
      const worktree = await repo.worktreeOf(to);
      const found = worktree && (await findMovedWorktree(context, worktree));
      if (found) await mendLinks(context, worktree, found);
      else if (worktree && !worktree.isMain) {
        const path = await pathFor(context, to);
        if (path !== worktree.path) await requireMovable(context, worktree, path);
      }
      return followRename(locked, resumed, { from, to });
    }),
  );
}

function describe({ old_branch = '', branch = '', path }: Moved): string {
  return `${strong(old_branch)} to ${strong(branch)}${path ? `, at ${path}` : ''}`;
}
