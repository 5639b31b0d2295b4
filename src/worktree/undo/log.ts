import type { LoggedOperation } from '../../api/worktree.ts';
import type { Context, Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { nearNames } from '../../core/misspellings.ts';
import { DAY_MS, strong } from '../../core/text.ts';
import { coversSeveral, openRepositories, type RepositoryScope } from '../../overview/list/repositories.ts';
import { concerns, isRunning, type JournalEntry, readJournal, targetOf } from '../../state/journal.ts';
import { locate } from '../locate.ts';

const UNITS_MS = { second: 1000, minute: 60_000, hour: 3_600_000, day: DAY_MS, week: 7 * DAY_MS, month: 30 * DAY_MS };

interface LogFilter {
  /** A `<branch>` argument. */
  branch?: string;
  since?: string;
  most?: number;
}

interface Log {
  /** Newest first. If the scope is several repositories, each operation names its repository. */
  operations: LoggedOperation[];
  /** Present if no repository has the branch that was asked for, or any operation that names the branch. */
  unknownBranch?: { similar: string[] };
}

export async function listOperations(invocation: Invocation, scope: RepositoryScope, filter: LogFilter): Promise<Log> {
  const earliest = filter.since === undefined ? 0 : parseTime(filter.since);
  const contexts = await openRepositories(invocation, scope);
  const logs = await Promise.all(contexts.map((context) => logOf(context, filter.branch, coversSeveral(scope))));
  const operations = logs
    .flatMap((log) => log.operations)
    .filter(({ time }) => Date.parse(time) >= earliest)
    .sort((a, b) => Date.parse(b.time) - Date.parse(a.time))
    .slice(0, filter.most);
  if (!filter.branch || logs.some((log) => !log.unknownBranch)) return { operations };
  return {
    operations,
    unknownBranch: { similar: [...new Set(logs.flatMap((log) => log.unknownBranch?.similar ?? []))] },
  };
}

async function logOf(context: Context, argument: string | undefined, namesRepository: boolean): Promise<Log> {
  const { repo } = context;
  const located = argument ? await locate(context, argument) : undefined;
  const branch = located?.branch ?? argument;
  const journal = readJournal(repo);
  const operations = journal
    .filter((entry) => !branch || concerns(entry, branch))
    .map((entry) => {
      const { id, kind, branches, time } = entry;
      const logged = { operation: id, kind, branches, time, status: statusOf(entry), target: targetOf(entry) };
      return namesRepository ? { ...logged, repo: repo.root } : logged;
    });
  if (!branch || operations.length > 0 || located?.worktree || (await repo.branchTip(branch))) return { operations };
  const known = journal.flatMap((entry) => entry.branches);
  return { operations, unknownBranch: { similar: nearNames(branch, known) } };
}

function statusOf(entry: JournalEntry): LoggedOperation['status'] {
  if (entry.status !== 'undone' && entry.steps.some(({ undone }) => undone)) return 'partly_undone';
  return entry.status === 'running' && !isRunning(entry) ? 'interrupted' : entry.status;
}

/** Git's own parser of dates takes any nonsense for the present moment, which would hide a typing mistake. */
function parseTime(text: string): number {
  const spoken = text.trim().toLowerCase().replace('yesterday', '1 day');
  if (spoken === 'today') return new Date().setHours(0, 0, 0, 0);
  const [, count, word = ''] = /^(\d+)[ .]?([a-z]+?)s?([ .]ago)?$/.exec(spoken) ?? [];
  const unit = word && Object.entries(UNITS_MS).find(([name]) => name.startsWith(word))?.[1];
  // A date alone would be read as UTC.
  const date = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text.length === 10 ? `${text}T00:00` : text) : Number.NaN;
  const time = unit ? Date.now() - Number(count) * unit : date;
  if (!Number.isNaN(time)) return time;
  const hint = "Write it like 2h, '3 days ago', yesterday or 2026-01-31";
  throw new Failure('usage', `${strong(text)} is not a time`, { hint });
}
