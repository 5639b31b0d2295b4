import type { WorkspaceMergeResult } from '../../api/workspace.ts';
import type { Context, Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { withHint } from '../../core/hints.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import type { MergeChoices } from '../../worktree/merge/choices.ts';
import { mergeWorktree } from '../../worktree/merge/merge.ts';
import { dryRunMerge } from '../../worktree/merge/special-cases/workspace-dry-run.ts';
import { forEachRepository, reportFailure } from '../each-repository.ts';
import { directoryOrTop, requireWorkspace } from '../layout.ts';
import { type OpenRepository, repositoriesWithBranch } from './find-branch.ts';

type MergesSoFar = Pick<WorkspaceMergeResult, 'repositories' | 'failures'>;
type WorkspaceMergeOptions = MergeChoices & { branch: string };

const NO_PROGRESS: MergesSoFar = { repositories: [], failures: [] };

/** Stops a merge that is ready to land, because another repository's merge has failed. */
class CalledOff extends Error {}

/** Lands a branch in every repository that has it, but in none unless all pass their checks. */
export async function mergeEverywhere(
  invocation: Invocation,
  request: WorkspaceMergeOptions,
): Promise<WorkspaceMergeResult> {
  const root = requireWorkspace(invocation.host.cwd);
  const { results: members, failures: unopened } = await repositoriesWithBranch(invocation, root, request.branch);
  // A dry run in every repository changes nothing, and reports most faults together.
  const checked = await forEachRepository(invocation, root, members, ({ context }) => dryRun(context, request));
  const failures = [...unopened, ...checked.failures];
  const progress = failures.length > 0 ? { repositories: [], failures } : await landTogether(root, members, request);
  if (progress.failures.length > 0) reportStop(invocation, request.branch, progress);
  return { root, ...progress, path: directoryOrTop(invocation.host.cwd, root) };
}

/**
 * The dry run of one repository's merge. A conflict's usual hint is to run the merge, which here would land one
 * repository ahead of the others.
 */
async function dryRun(context: Context, request: WorkspaceMergeOptions): Promise<void> {
  await dryRunMerge(context, request).catch((error) => {
    if (!(error instanceof Failure) || error.code !== 'conflict') throw error;
    const hint = `Commit its work. Then, to resolve the conflict, run git worktree-sync --no-fetch ${shellQuote(request.branch)}`;
    throw withHint(error, hint);
  });
}

/**
 * Merges the last repository up to the point of landing: its work is committed, rebased and checked. That merge then
 * keeps its place in its queue while a recursive call does the same for the repositories before it. So no repository
 * lands until all have passed their checks, and they land in the manifest's order.
 */
async function landTogether(
  root: string,
  members: readonly OpenRepository[],
  request: WorkspaceMergeOptions,
): Promise<MergesSoFar> {
  const last = members.at(-1);
  if (!last) return NO_PROGRESS;
  let others: Promise<MergesSoFar> | undefined;
  const landOthers = (): Promise<MergesSoFar> => (others ??= landTogether(root, members.slice(0, -1), request));
  const beforeLanding = async (): Promise<void> => {
    if ((await landOthers()).failures.length > 0) throw new CalledOff();
  };
  try {
    const { path: _path, ...merged } = (await mergeWorktree(last.context, { ...request, beforeLanding })).result;
    // A merge of a default branch lands nothing and never calls `beforeLanding`, so the others may not have started.
    const { repositories, failures } = await landOthers();
    return { repositories: [...repositories, { name: last.name, ...merged }], failures };
  } catch (error) {
    const own = error instanceof CalledOff ? [] : [reportFailure(last.context.report, root, last, error)];
    const { repositories, failures } = (await others) ?? NO_PROGRESS;
    return { repositories, failures: [...failures, ...own] };
  }
}

function reportStop({ report }: Invocation, branch: string, { repositories, failures }: MergesSoFar): void {
  const names = (list: readonly { name: string }[]): string => strong(listed(list.map(({ name }) => name)));
  const merged = repositories.length > 0 ? `${branch} is merged in ${names(repositories)}` : 'No merge was completed';
  report.warn(
    `${merged}: it stopped at ${names(failures)}`,
    `Once that is mended, run git worktree-workspace merge ${shellQuote(branch)}`,
  );
}
