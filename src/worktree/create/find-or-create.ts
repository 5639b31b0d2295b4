import { markVisited } from '../../agents/sessions/sessions.ts';
import type { EnterResult, Purpose } from '../../api/worktree.ts';
import { type Context, openContext } from '../../context/context.ts';
import { bestEffort } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import type { FetchedPullRequest } from '../../forge/pull-requests.ts';
import { parsePullRequest } from '../../forge/reference.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { prepareHooks } from '../../project/hooks/hooks.ts';
import { purposeOf } from '../../purpose/fields.ts';
import { writePrevious } from '../../state/previous.ts';
import { baseOf } from '../../state/records.ts';
import { isReady, requireBranch } from '../guards.ts';
import { type Located, locate } from '../locate.ts';
import type { BranchRequest } from './branch-plan.ts';
import type { Arrival } from './create.ts';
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

interface Found {
  place: Located;
  pull?: FetchedPullRequest;
}

/** Goes to a branch's worktree, making the worktree and the branch as needed. */
export async function enterWorktree(context: Context, options: EnterOptions): Promise<Entered> {
  if (context.repo.access === 'change') return enter(context, options, await findPlace(context, options));
  const place = parsePullRequest(options.branch) ? undefined : await locate(context, options.branch);
  // Anything more than a visit changes the repository, and so depends on answers from git itself.
  return isReady(place?.worktree)
    ? enter(context, options, { place })
    : enterWorktree(await openContext(context), options);
}

async function enter(context: Context, options: EnterOptions, { place, pull }: Found): Promise<Entered> {
  const { repo } = context;
  const writesPurposeFiles = context.settings.get('purposeFiles');
  const source = await repo.currentWorktree();
  const { worktree, hooks, made } = isReady(place.worktree)
    ? await revisit(context, place.worktree, options)
    : await create(context, place, options, pull);

  const { branch, path } = worktree;
  if (Object.values(options.purpose ?? {}).some((value) => value !== undefined)) {
    const { setFields } = await import('../branch/set-fields.ts');
    await setFields(context, { branch: requireBranch(worktree), worktree }, options.purpose ?? {});
  } else if (made && writesPurposeFiles) {
    const { writeNotes } = await import('../../purpose/files.ts');
    await writeNotes(context, worktree, purposeOf(context, worktree, branch));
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
  place: Located,
  options: EnterOptions,
  pull?: FetchedPullRequest,
): Promise<Arrival> {
  const outcome = await (await import('./create.ts')).createWorktree(context, place, options, pull);
  return 'hooks' in outcome ? outcome : revisit(context, outcome.worktree, options);
}

async function findPlace(context: Context, options: EnterOptions): Promise<Found> {
  const { repo } = context;
  const reference = parsePullRequest(options.branch);
  if (reference) {
    const { fetchPullRequest } = await import('../../forge/pull-requests.ts');
    const pull = await fetchPullRequest(context, reference);
    return { place: await locate(context, pull.branch), pull };
  }
  const place = await locate(context, options.branch);
  if (place.worktree) return { place };
  if (options.fetch) await fetchNames(context, place.branch, options.base);
  // `origin/topic` means the local `topic`, not a new branch with a remote's name in its own.
  const remote = (await repo.branchTip(place.branch)) ? undefined : await findRemoteBranch(repo, place.branch);
  return { place: remote ? await locate(context, remote.branch) : place };
}

async function revisit(context: Context, worktree: Worktree, { base, carry }: EnterOptions): Promise<Arrival> {
  const { repo, report, host } = context;
  const { branch, path } = worktree;
  const hooks = await prepareHooks(context, ['pre-switch', 'post-switch'], { branch, path, target: branch });
  await hooks.run('pre-switch', (await repo.currentWorktree())?.path ?? host.cwd);
  const name = strong(nameOf(worktree));
  if (carry) report.warn(`${name} already has a worktree, so no changes were carried there`);
  if (base && branch && base !== (await baseOf(repo, branch))) {
    const hint = `To change its base, run git worktree-set --branch ${shellQuote(branch)} base=<branch>`;
    report.warn(`${name} already has a worktree, so --base was not used`, hint);
  }
  report.done(`${name} is at ${path}`);
  return { worktree, hooks };
}
