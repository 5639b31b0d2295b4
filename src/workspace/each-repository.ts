import { join } from 'node:path';
import type { RepositoryFailure } from '../api/workspace.ts';
import { type Context, type Invocation, openContext } from '../context/context.ts';
import { Failure, tolerate } from '../core/failure.ts';
import { realPath } from '../core/files.ts';
import { hintFrom, withHint } from '../core/hints.ts';
import { mapInParallel } from '../core/parallel.ts';
import { type Reporter, rewording } from '../core/reporter.ts';
import { strong } from '../core/text.ts';
import { gitDirOf } from '../git/discovery.ts';
import { cloneDirectory, clonePath, type Member } from './layout.ts';
import { type ManifestEntry, readManifest } from './manifest/manifest.ts';

export interface RepositoryResults<T> {
  results: T[];
  failures: RepositoryFailure[];
}

export function repositoriesOf({ host }: Invocation, root: string): ManifestEntry[] {
  return readManifest(host, root).entries.filter(({ section }) => section === 'repositories');
}

/** The repository as if the command had been typed in its main worktree. */
export function openRepository(invocation: Invocation, root: string, entry: Member): Promise<Context> {
  const path = realPath(clonePath(root, entry));
  if (gitDirOf(path)) return openContext({ ...invocation, host: { ...invocation.host, gitEnv: {} } }, path);
  throw new Failure('not_cloned', `There is no clone at ${path}`, {
    hint: 'To clone it, run git worktree-workspace init',
  });
}

/** Runs `work` for each repository, `most` at a time. A failure is reported, and stops none of the others. */
export async function forEachRepository<Item extends Member, T>(
  invocation: Invocation,
  root: string,
  items: readonly Item[],
  work: (item: Item, invocation: Invocation) => Promise<T>,
  most = 1,
): Promise<RepositoryResults<T>> {
  const attempt = async (item: Item): Promise<RepositoryResults<T>> => {
    const report = reporterFor(invocation.report, root, item);
    invocation.host.signal.throwIfAborted();
    try {
      return { results: [await work(item, { ...invocation, report })], failures: [] };
    } catch (error) {
      return { results: [], failures: [reportFailure(report, root, item, error)] };
    }
  };
  const all = await mapInParallel(items, attempt, most);
  return { results: all.flatMap(({ results }) => results), failures: all.flatMap(({ failures }) => failures) };
}

export function reportFailure(report: Reporter, root: string, member: Member, error: unknown): RepositoryFailure {
  const failure = tolerate(error);
  report.warn(failure.message, failure.hint);
  return { name: member.name, error: withHint(failure, hintFor(root, member, failure.hint)).toJSON() };
}

/** Starts each line with the repository that it is about. */
function reporterFor(report: Reporter, root: string, member: Member): Reporter {
  return rewording(report, {
    message: (text) => `${strong(member.name)}: ${text}`,
    hint: (text) => hintFor(root, member, text),
  });
}

function hintFor(root: string, member: Member, hint: string): string {
  return hintFrom(join(root, cloneDirectory(member)), hint);
}
