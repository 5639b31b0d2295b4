import { markVisited } from '../../agents/sessions/status.ts';
import type { EnterResult, Purpose } from '../../api/worktree.ts';
import { type Context, openContext } from '../../context/context.ts';
import { bestEffort } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { type FetchedPullRequest, fetchPullRequest } from '../../forge/fetch-pull-request.ts';
import { parsePullRequest } from '../../forge/parse-pull-request.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { type Hooks, prepareHooks } from '../../project/hooks/hooks.ts';
import { purposeOf } from '../../purpose/fields.ts';
import { writePurposeFiles } from '../../purpose/write-files.ts';
import { tryToFollowBranchChanges } from '../../state/branch-changes.ts';
import { writePrevious } from '../../state/previous-worktree.ts';
import { baseOf } from '../../state/records.ts';
import { isReady, requireBranch } from '../guards.ts';
import { type Located, locate } from '../locate.ts';
import { setFields } from '../set-fields.ts';
import type { BranchRequest } from './branch-plan.ts';
import { createWorktree } from './create.ts';
import { fetchNames, findRemoteBranch } from './start-point.ts';

export interface EnterOptions extends BranchRequest {
  /** A `<branch>` argument. */
  branch: string;
  carry?: boolean;
  purpose?: Partial<Purpose>;
}

export interface Entered {
  worktree: Worktree;
  result: EnterResult;
}

interface Arrival {
  worktree: Worktree;
  hooks: Hooks;
  /** Absent if the worktree was there already. */
  made?: Pick<EnterResult, 'branch_created' | 'operation'>;
}

/** What the `<branch>` argument names, after any fetch. */
interface Found {
  located: Located;
  pull?: FetchedPullRequest;
}

/** Goes to a branch's worktree, making the worktree and the branch as needed. */
export async function enterWorktree(context: Context, options: EnterOptions): Promise<Entered> {
  const onlyReads = context.repo.access !== 'change';
  if (onlyReads && !parsePullRequest(options.branch)) {
    const located = await locate(context, options.branch);
    if (isReady(located.worktree)) return enter(context, options, { located });
  }
  // A fetch or a new worktree changes the repository, and so must depend on answers from git itself.
  const changing = onlyReads ? await openContext(context) : context;
  return enter(changing, options, await find(changing, options));
}

async function enter(context: Context, options: EnterOptions, { located, pull }: Found): Promise<Entered> {
  const { repo } = context;
  const writesPurposeFiles = context.settings.get('purposeFiles');
  const source = await repo.currentWorktree();
  const { worktree, hooks, made } = isReady(located.worktree)
    ? await revisit(context, located.worktree, options)
    : await create(context, located, options, pull);

  const { branch, path } = worktree;
  if (Object.values(options.purpose ?? {}).some((value) => value !== undefined)) {
    await setFields(context, { branch: requireBranch(worktree), worktree }, options.purpose ?? {});
  } else if (made && writesPurposeFiles) {
    await writePurposeFiles(context, worktree, purposeOf(context, worktree, branch));
  }
  if (made) {
    await hooks.run('pre-start', path);
    await hooks.run('post-start', path);
  }
  if (source && source.path !== path) bestEffort(() => writePrevious(repo, source));
  markVisited(worktree);
  await hooks.run('post-switch', path);
  const base = await baseOf(repo, branch);
  const result = { branch, path, created: !!made, branch_created: false, commit: worktree.head, ...made };
  return { worktree, result: { ...result, base: base === branch ? undefined : base } };
}

async function create(
  context: Context,
  located: Located,
  options: EnterOptions,
  pull?: FetchedPullRequest,
): Promise<Arrival> {
  const creation = await createWorktree(context, located, options, pull);
  if (creation.kind === 'found') return revisit(context, creation.worktree, options);
  const { worktree, hooks, branchCreated, operation } = creation;
  return { worktree, hooks, made: { branch_created: branchCreated, operation } };
}

async function find(context: Context, options: EnterOptions): Promise<Found> {
  const { repo } = context;
  const reference = parsePullRequest(options.branch);
  if (reference) {
    const pull = await fetchPullRequest(context, reference);
    return { located: await locate(context, pull.branch), pull };
  }
  const located = await locate(context, options.branch);
  if (located.worktree) return { located };
  if (options.fetch) await fetchNames(context, located.branch, options.base);
  // `origin/topic` means the local branch `topic`, and not a new local branch called `origin/topic`.
  const remote = (await repo.branchTip(located.branch)) ? undefined : await findRemoteBranch(repo, located.branch);
  return { located: remote ? await locate(context, remote.branch) : located };
}

async function revisit(context: Context, worktree: Worktree, { base, carry }: EnterOptions): Promise<Arrival> {
  const { repo, report, host } = context;
  const { branch, path } = worktree;
  await tryToFollowBranchChanges(repo, [worktree]);
  const hooks = await prepareHooks(context, ['pre-switch', 'post-switch'], { branch, path, target: branch });
  await hooks.run('pre-switch', repo.currentPath ?? host.cwd);
  const name = strong(nameOf(worktree));
  if (carry) report.warn(`${name} already has a worktree, so no changes were carried there`);
  if (base && branch && base !== (await baseOf(repo, branch))) {
    const hint = `To change its base, run git worktree-set --branch ${shellQuote(branch)} base=${shellQuote(base)}`;
    report.warn(`${name} already has a worktree, so --base was not used`, hint);
  }
  report.done(`${name} is at ${path}`);
  return { worktree, hooks };
}
