import { type Context, type Invocation, openContext } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { strong } from '../../core/text.ts';
import { knownRepositories } from '../../state/repositories.ts';
import { type Entry, toEntry } from './entry.ts';
import { readEntries, type Scope } from './read-entries.ts';

export interface ListScope extends Scope {
  /** Covers every repository in which a command has been run. */
  allRepos?: boolean;
  full?: boolean;
}

/** The current repository first. With `allRepos` there need not be one, and any that cannot be opened is a warning. */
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

export async function readAllEntries(contexts: readonly Context[], scope: ListScope): Promise<Entry[]> {
  const entries = (await Promise.all(contexts.map((context) => readEntries(context, scope)))).flat();
  return scope.allRepos ? entries.map((entry) => toEntry({ ...entry, repo: entry.context.repo.root })) : entries;
}

/** The worktrees that are on disk. The main one is first; in a bare repository, the default branch's. */
export async function pathsOf({ repo }: Context): Promise<string[]> {
  const [primary, all] = await Promise.all([
    repo.primaryWorktree().catch((error) => void tolerate(error)),
    repo.worktrees(),
  ]);
  return [...new Set([primary, ...all].flatMap((worktree) => (worktree && !worktree.missing ? worktree.path : [])))];
}
