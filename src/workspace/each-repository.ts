import type { RepositoryFailure } from '../api/workspace.ts';
import { type Context, type Invocation, openContext } from '../context/context.ts';
import { Failure, tolerate } from '../core/failure.ts';
import { realPath } from '../core/files.ts';
import { mapInParallel } from '../core/parallel.ts';
import type { Reporter } from '../core/reporter.ts';
import { strong } from '../core/text.ts';
import { gitDirOf } from '../git/discovery.ts';
import { clonePath } from './layout.ts';
import { type Entry, readManifest } from './manifest/manifest.ts';

export interface Outcomes<T> {
  results: T[];
  failures: RepositoryFailure[];
}

export function repositoriesOf({ host }: Invocation, root: string): Entry[] {
  return readManifest(host, root).entries.filter(({ section }) => section === 'repositories');
}

/** The repository as if the command had been typed in its main worktree. */
export function openRepository(invocation: Invocation, root: string, entry: Entry): Promise<Context> {
  const path = realPath(clonePath(root, entry));
  if (gitDirOf(path)) return openContext({ ...invocation, host: { ...invocation.host, gitEnv: {} } }, path);
  throw new Failure('not_cloned', `There is no clone at ${path}`, { hint: 'Run git worktree-workspace init' });
}

/** Runs `work` for each repository, `most` at a time. A failure is reported, and stops none of the others. */
export async function forEachRepository<Item extends { name: string }, T>(
  invocation: Invocation,
  items: readonly Item[],
  work: (item: Item, invocation: Invocation) => Promise<T>,
  most = 1,
): Promise<Outcomes<T>> {
  const attempt = async (item: Item): Promise<Outcomes<T>> => {
    const report = named(invocation.report, item.name);
    invocation.host.signal.throwIfAborted();
    try {
      return { results: [await work(item, { ...invocation, report })], failures: [] };
    } catch (error) {
      return { results: [], failures: [reportFailure(report, item.name, error)] };
    }
  };
  const all = await mapInParallel(items, attempt, most);
  return { results: all.flatMap(({ results }) => results), failures: all.flatMap(({ failures }) => failures) };
}

export function reportFailure(report: Reporter, name: string, error: unknown): RepositoryFailure {
  const failure = tolerate(error);
  report.warn(failure.message, failure.hint);
  return { name, error: failure.toJSON() };
}

/** Starts each line with the repository that it is about. */
function named(report: Reporter, name: string): Reporter {
  const about = (message: string): string => `${strong(name)}: ${message}`;
  return {
    info: (message) => report.info(about(message)),
    done: (message) => report.done(about(message)),
    warn: (message, hint) => report.warn(about(message), hint),
    hint: (message) => report.hint(about(message)),
    quote: (text) => report.quote(text),
    during: (message, work) => report.during(about(message), work),
    confirm: (question) => report.confirm(about(question)),
  };
}
