import type { WorkspaceMergeResult } from '../../api/workspace.ts';
import type { Context, Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import type { MergeChoices } from '../../worktree/merge/choices.ts';
import { dryRunMerge } from '../../worktree/merge/dry-run.ts';
import { mergeWorktree } from '../../worktree/merge/merge.ts';
import { forEachRepository, reportFailure } from '../each-repository.ts';
import { requireWorkspace } from '../layout.ts';
import { type Holder, holdersOf, standingPlace } from './create-remove.ts';

type Progress = Pick<WorkspaceMergeResult, 'repositories' | 'failures'>;
type Request = MergeChoices & { branch: string };

/** Stops a merge that is ready to land, because another has failed. */
class CalledOff extends Error {}

/** Lands a branch in every repository that has it, but in none unless all pass their checks. */
export async function mergeEverywhere(invocation: Invocation, request: Request): Promise<WorkspaceMergeResult> {
  const root = requireWorkspace(invocation.host.cwd);
  const { results: holders, failures: unopened } = await holdersOf(invocation, root, request.branch);
  // This changes nothing and finds most faults, all at once.
  const checked = await forEachRepository(invocation, holders, ({ context }) => check(context, request));
  const progress: Progress = { repositories: [], failures: [...unopened, ...checked.failures] };
  if (progress.failures.length === 0) await landTogether(holders, request, progress);
  if (progress.failures.length > 0) explain(invocation, request.branch, progress);
  return { root, ...progress, path: standingPlace(invocation, root) };
}

/** The usual way out of a conflict is to merge, which here would land one repository ahead of the others. */
async function check(context: Context, request: Request): Promise<void> {
  await dryRunMerge(context, request).catch((error) => {
    if (!(error instanceof Failure) || error.code !== 'conflict') throw error;
    const sync = `git worktree-sync --no-fetch ${shellQuote(request.branch)}`;
    const hint = `Commit its work, then resolve it with ${sync} in ${shellQuote(context.repo.root)}`;
    throw new Failure('conflict', error.message, { hint, files: error.files });
  });
}

/**
 * Each merge commits, rebases and runs its hooks, then keeps its place in its queue while the next does the same.
 * The innermost lands first, so the last repository is the first to start.
 */
async function landTogether(holders: readonly Holder[], request: Request, progress: Progress): Promise<void> {
  const last = holders.at(-1);
  if (!last) return;
  let others: Promise<void> | undefined;
  const landOthers = (): Promise<void> => {
    others ??= landTogether(holders.slice(0, -1), request, progress);
    return others;
  };
  const beforeLanding = async (): Promise<void> => {
    await landOthers();
    if (progress.failures.length > 0) throw new CalledOff();
  };
  try {
    const { path: _path, ...merged } = await mergeWorktree(last.context, { ...request, beforeLanding });
    // On a repository's default branch there is nothing to land.
    await landOthers();
    progress.repositories.push({ name: last.name, ...merged });
  } catch (error) {
    if (!(error instanceof CalledOff)) progress.failures.push(reportFailure(last.context.report, last.name, error));
  }
}

function explain({ report }: Invocation, branch: string, { repositories, failures }: Progress): void {
  const names = (list: readonly { name: string }[]): string => strong(listed(list.map(({ name }) => name)));
  const merged = repositories.length > 0 ? `${branch} is merged in ${names(repositories)}` : 'No merge was completed';
  report.warn(
    `${merged}: it stopped at ${names(failures)}`,
    `Once that is mended, run git worktree-workspace merge ${shellQuote(branch)}`,
  );
}
