import { type Context, type Invocation, openContext } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { strong } from '../../core/text.ts';
import { knownRepositories } from '../../state/repositories.ts';
import { askSources, extraSources } from './extras.ts';
import type { Entry } from './row.ts';
import { listEntries, type Scope } from './rows.ts';
import { type SurveyOptions, survey } from './survey.ts';

export interface ListScope extends Scope {
  /** Every repository that we have been used in. */
  allRepos?: boolean;
  full?: boolean;
}

/** The repository here first. With `allRepos` there need not be one here, and one that cannot be opened is a warning. */
export async function openRepositories(invocation: Invocation, { allRepos }: ListScope): Promise<Context[]> {
  if (!allRepos) return [await openContext(invocation)];
  const here = await openContext(invocation).catch((error) => void tolerate(error));
  const roots = knownRepositories(invocation.host).filter((root) => root !== here?.repo.root);
  const others = await mapInParallel(roots, (root) =>
    openContext(invocation, root).then(
      // A directory that has stopped being a repository answers as the one around it.
      (context) => (context.repo.root === root ? [context] : []),
      (error) => {
        invocation.report.warn(`${strong(root)} is left out: ${tolerate(error).message}`);
        return [];
      },
    ),
  );
  return [...(here ? [here] : []), ...others.flat()];
}

export async function listAll(contexts: readonly Context[], scope: ListScope): Promise<Entry[]> {
  const entries = (await Promise.all(contexts.map((context) => listEntries(context, scope)))).flat();
  if (scope.allRepos) for (const { row, context } of entries) row.repo = context.repo.root;
  return entries;
}

/** The worktrees that are on disk. The main one is first; in a bare repository, the default branch's. */
export async function pathsOf({ repo }: Context): Promise<string[]> {
  const [primary, all] = await Promise.all([
    repo.primaryWorktree().catch((error) => void tolerate(error)),
    repo.worktrees(),
  ]);
  return [...new Set([primary, ...all].flatMap((worktree) => (worktree && !worktree.missing ? worktree.path : [])))];
}

/** Runs `work` on each repository's entries, two repositories at a time. */
export async function byRepository(
  entries: readonly Entry[],
  work: (context: Context, entries: Entry[]) => Promise<void>,
): Promise<void> {
  const own = (context: Context): Entry[] => entries.filter((entry) => entry.context === context);
  await mapInParallel([...new Set(entries.map(({ context }) => context))], (context) => work(context, own(context)), 2);
}

/** Fills in every row. */
export function completeAll(entries: readonly Entry[], options: SurveyOptions): Promise<void> {
  return byRepository(entries, async (context, own) => {
    const surveyed = survey(context, own, options);
    const asked = askSources(extraSources(options, surveyed), context, own, ({ row }, facts) => {
      Object.assign(row, facts);
      options.onChange?.();
    });
    await Promise.all([surveyed, asked]);
  });
}
