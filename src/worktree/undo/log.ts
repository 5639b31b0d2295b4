import type { LoggedOperation } from '../../api/worktree.ts';
import type { Context, Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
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

/** Newest first. Where the scope is several repositories, each operation names its own. */
export async function listOperations(
  invocation: Invocation,
  scope: RepositoryScope,
  filter: LogFilter,
): Promise<LoggedOperation[]> {
  const earliest = filter.since === undefined ? 0 : parseTime(filter.since);
  const logs = (await openRepositories(invocation, scope)).map(async (context) => {
    const operations = await operationsIn(context, filter.branch);
    return coversSeveral(scope)
      ? operations.map((operation) => ({ ...operation, repo: context.repo.root }))
      : operations;
  });
  return (await Promise.all(logs))
    .flat()
    .filter(({ time }) => Date.parse(time) >= earliest)
    .sort((a, b) => Date.parse(b.time) - Date.parse(a.time))
    .slice(0, filter.most);
}

async function operationsIn(context: Context, argument: string | undefined): Promise<LoggedOperation[]> {
  const branch = argument && ((await locate(context, argument)).branch ?? argument);
  return readJournal(context.repo)
    .filter((entry) => !branch || concerns(entry, branch))
    .map((entry) => {
      const { id, kind, branches, time } = entry;
      return { operation: id, kind, branches, time, status: statusOf(entry), target: targetOf(entry) };
    });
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
