import type { CleanCandidate, CleanResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { byteSize, listed, plural, strong } from '../../core/text.ts';
import { followBranchChanges } from '../../state/branch-changes.ts';
import { runOperation } from '../../state/journal.ts';
import { nameOfLocated } from '../locate.ts';
import { expiredOperations, sweepTrash, trashSize } from '../trash/expire.ts';
import { everythingToJudge, judge } from './plan.ts';
import { removeAgreed } from './remove-agreed.ts';

const REASONS: Record<CleanCandidate['reason'], string> = {
  merged: 'merged',
  upstream_gone: 'its upstream is gone',
  missing: 'its directory is missing',
  stale: 'idle',
};

/** Up to this many merged branches without a worktree get a line each. More are listed together. */
const MOST_SINGLE_LINES = 20;

/** Shows what is merged, gone or idle, and removes all that once the user agrees. */
export async function clean(
  context: Context,
  { dryRun, staleDays }: { dryRun: boolean; staleDays?: number },
): Promise<CleanResult> {
  const { repo, report, host } = context;
  await followBranchChanges(repo);
  const verdicts = await report.during('Looking at the branches', async () =>
    judge(context, await everythingToJudge(repo), staleDays),
  );
  const removals = verdicts.filter((verdict) => verdict.kind === 'remove');
  const spared = verdicts.filter((verdict) => verdict.kind === 'spare');
  const preview: CleanResult = {
    dry_run: true,
    candidates: removals.map(({ candidate }) => candidate),
    spared: spared.map(({ item, reason }) => ({ branch: nameOfLocated(item), reason })),
    removed: [],
    failed: [],
    trash_bytes: trashSize(repo),
    expired: expiredOperations(context).length,
    path: host.cwd,
  };
  show(context, preview);
  if (dryRun) return preview;

  const names = removals.map(({ item }) => nameOfLocated(item));
  if (names.length > 0 && !context.yes && !(await report.confirm(`Remove ${strong(listed(names, 3))}?`))) {
    report.hint('Nothing was removed. To go ahead, run the same command with --yes');
    return preview;
  }
  await report.during('Emptying old trash', () => sweepTrash(context));
  return runOperation(repo, { kind: 'clean', branches: [] }, async (operation) => {
    // Here --yes confirms the removal, and approves none of the project's commands.
    const done = await removeAgreed({ ...context, yes: false }, operation, removals, staleDays);
    return { ...preview, ...done, dry_run: false, operation: operation.id };
  });
}

function show({ report }: Context, { candidates, spared, trash_bytes, expired }: CleanResult): void {
  const old = expired > 0 ? `; ${plural(expired, 'operation')} past keepDays will be emptied from it` : '';
  if (trash_bytes > 0 || expired > 0) report.info(`The trash holds ${byteSize(trash_bytes)}${old}`);
  for (const { branch, reason } of spared) report.info(`Sparing ${strong(branch)}: ${reason}`);
  const merged = candidates.filter(({ path, reason }) => !path && reason === 'merged');
  const inBulk = new Set(merged.length > MOST_SINGLE_LINES ? merged : []);
  if (inBulk.size > 0) {
    report.info(`To remove: these ${inBulk.size} branches (merged)`);
    report.quote(merged.map(({ branch }) => branch).join('\n'));
  }
  for (const { branch, path, reason, delete_branch } of candidates.filter((each) => !inBulk.has(each))) {
    const what = [path && 'worktree', delete_branch && 'branch'].filter(Boolean).join(' and ');
    report.info(`To remove: the ${what} ${strong(branch ?? path ?? '')} (${REASONS[reason]})`);
  }
  if (candidates.length === 0) report.info('No worktree or branch to remove');
}
