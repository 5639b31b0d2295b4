import { type Context, type Invocation, openContext } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { strong } from '../../core/text.ts';
import { knownRepositories } from '../../state/repositories.ts';
import { type Entry, toEntry } from './entry.ts';
import { type RowScope, readEntries } from './read-entries.ts';

/** Which repositories a command covers. By default, only the current repository. */
export interface RepositoryScope {
  /** Every repository in which a command has been run. */
  allRepos?: boolean;
  /** The main worktrees of a workspace, for a command that was typed outside them all. */
  clones?: readonly string[];
}

export interface ListScope extends RowScope, RepositoryScope {
  full?: boolean;
}

export function coversSeveral({ allRepos, clones = [] }: RepositoryScope): boolean {
  return !!allRepos || clones.length > 0;
}

/**
 * The current repository comes first. With several repositories there need be no current one, and one that cannot be
 * opened gives a warning.
 */
export async function openRepositories(invocation: Invocation, scope: RepositoryScope): Promise<Context[]> {
  const open = (directory?: string): Promise<Context> => openContext(invocation, directory, 'read');
  if (!coversSeveral(scope)) return [await open()];
  const here = scope.allRepos ? await open().catch((error) => void tolerate(error)) : undefined;
  const known = scope.allRepos ? knownRepositories(invocation.host) : [];
  const roots = [...new Set([...(scope.clones ?? []), ...known])].filter((root) => root !== here?.repo.root);
  const others = await mapInParallel(roots, (root) =>
    open(root).then(
      // If a directory is no longer a repository, git finds the repository around it, which was not asked for.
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
  return coversSeveral(scope) ? entries.map((entry) => toEntry({ ...entry, repo: entry.context.repo.root })) : entries;
}

/**
 * The paths of the worktrees that are on disk. The main worktree comes first; in a bare repository, the default
 * branch's.
 */
export async function worktreePathsOf({ repo }: Context): Promise<string[]> {
  const [primary, all] = await Promise.all([
    repo.primaryWorktree().catch((error) => void tolerate(error)),
    repo.worktrees(),
  ]);
  return [...new Set([primary, ...all].flatMap((worktree) => (worktree && !worktree.missing ? worktree.path : [])))];
}
