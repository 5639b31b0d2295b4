import type { CleanCandidate, CleanResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { byteSize, plural, renderStrong, strong } from '../../core/text.ts';
import { nameOf } from '../../git/worktrees/worktrees.ts';
import { runOperation } from '../../state/journal.ts';
import { followRenames } from '../branch/stack.ts';
import { refusalOf } from '../guards.ts';
import type { Located } from '../locate.ts';
import { removePlace } from '../remove/remove.ts';
import { expiredOperations, sweepTrash, trashSize } from '../trash/expire.ts';
import { everyPlace, judge, type Verdict } from './plan.ts';

const REASONS: Record<CleanCandidate['reason'], string> = {
  merged: 'merged',
  upstream_gone: 'its upstream is gone',
  missing: 'its directory is missing',
  stale: 'idle',
};

const placeName = ({ branch, worktree }: Located): string => (worktree ? nameOf(worktree) : branch);

/** Shows what is merged, gone or idle, and removes it once the user agrees. */
export async function clean(
  context: Context,
  { dryRun, staleDays }: { dryRun: boolean; staleDays?: number },
): Promise<CleanResult> {
  const { repo, report, host } = context;
  await followRenames(repo);
  const judged = await report.during('Looking at the branches', async () =>
    mapInParallel(await everyPlace(repo), async (place) => ({
      place,
      verdict: await judge(context, place, staleDays).catch(
        (error): Verdict => ({ kind: 'spare', reason: renderStrong(tolerate(error).message) }),
      ),
    })),
  );
  const doomed = judged.flatMap(({ place, verdict }) => (verdict.kind === 'remove' ? { place, ...verdict } : []));
  const result: CleanResult = {
    dry_run: dryRun,
    candidates: doomed.map(({ candidate }) => candidate),
    spared: judged.flatMap(({ place, verdict }) =>
      verdict.kind === 'spare' ? { branch: placeName(place), reason: verdict.reason } : [],
    ),
    removed: [],
    failed: [],
    trash_bytes: trashSize(repo),
    expired: expiredOperations(context).length,
    path: host.cwd,
  };
  show(context, result);
  if (dryRun) return result;
  if (
    doomed.length > 0 &&
    !context.yes &&
    !(await report.confirm(`Remove ${doomed.length === 1 ? 'it' : `these ${doomed.length}`}?`))
  ) {
    report.hint('Nothing was removed. To go ahead, run the same command with --yes');
    return { ...result, dry_run: true };
  }

  await report.during('Emptying old trash', () => sweepTrash(context));
  // Here --yes confirms the removal, and approves none of the project's commands.
  const unapproved = { ...context, yes: false };
  return runOperation(repo, { kind: 'clean', branches: [] }, async (operation) => {
    for (const { place, candidate } of doomed) {
      try {
        // The question may have waited for a long time, and each deletion changes what is found elsewhere.
        const now = await judge(
          context,
          place.worktree ? { ...place, worktree: await repo.reread(place.worktree) } : place,
          staleDays,
        );
        const deleteBranch = candidate.delete_branch && now.kind === 'remove' && now.candidate.delete_branch;
        if (now.kind === 'remove')
          result.removed.push(
            ...(await removePlace(unapproved, operation, place, { deleteBranch, keptElsewhere: true })),
          );
        else report.info(`Kept ${strong(placeName(place))}, which has changed meanwhile`);
      } catch (error) {
        result.failed.push(refusalOf(context, placeName(place), withoutAdviceOfYes(tolerate(error))));
      }
    }
    return { ...result, operation: operation.id };
  });
}

function withoutAdviceOfYes(failure: Failure): Failure {
  const hint = 'Read and approve it with git worktree-trust; --no-hooks goes on without it';
  return failure.code === 'not_approved' ? new Failure(failure.code, failure.message, { hint }) : failure;
}

function show({ report }: Context, { candidates, spared, trash_bytes, expired }: CleanResult): void {
  for (const { branch, reason } of spared) report.info(`Sparing ${strong(branch)}: ${reason}`);
  for (const { branch, path, reason, delete_branch } of candidates) {
    const what = [path && 'worktree', delete_branch && 'branch'].filter(Boolean).join(' and ');
    report.info(`To remove: the ${what} ${strong(branch ?? path ?? '')} (${REASONS[reason]})`);
  }
  if (candidates.length === 0) report.info('No worktree or branch to remove');
  const old = expired > 0 ? `; ${plural(expired, 'operation')} past keepDays will be emptied from it` : '';
  report.info(`The trash holds ${byteSize(trash_bytes)}${old}`);
}
