// Unattended runs as a table: while they run, and as their summary.
import type { ListedTaskResult, TaskResult, TaskStatus } from '../../api/tasks.ts';
import { listed, plural, shellQuote } from '../../core/text.ts';
import type { RunPhase } from '../../tasks/run/active-run.ts';
import type { Colors } from '../toolkit/style.ts';
import { fitColumns } from '../toolkit/table.ts';
import { oneLine, words } from '../toolkit/text.ts';
import { type Color, linesCell } from './cells.ts';

/** A task's result so far. `phase` is set only while the task runs. */
export interface TaskRow extends ListedTaskResult {
  phase?: RunPhase;
  activity?: string;
}

const STATUS_STYLES: Record<TaskStatus, { symbol: string; color: Color }> = {
  merged: { symbol: '✓', color: 'green' },
  ready: { symbol: '✓', color: 'green' },
  no_change: { symbol: '✗', color: 'yellow' },
  checks_failed: { symbol: '✗', color: 'red' },
  agent_failed: { symbol: '✗', color: 'red' },
  timed_out: { symbol: '✗', color: 'red' },
  conflict: { symbol: '✗', color: 'red' },
  failed: { symbol: '✗', color: 'red' },
  skipped: { symbol: '-', color: 'dim' },
  pending: { symbol: '·', color: 'dim' },
};

const LONGEST_TITLE = 60;
const TAKE_BACK = 'To take it back';

export const statusWords = (status: TaskStatus): string => status.replace('_', ' ');

/** The first line of a task, cut to a length that suits one line of a message. */
export function titleOf({ task }: TaskResult): string {
  const letters = [...oneLine(task.split('\n', 1)[0])];
  return letters.length > LONGEST_TITLE ? `${letters.slice(0, LONGEST_TITLE - 1).join('')}…` : letters.join('');
}

export function durationOf(seconds: number): string {
  const whole = Math.round(seconds);
  return whole < 60 ? `${whole}s` : `${Math.floor(whole / 60)}m${String(whole % 60).padStart(2, '0')}s`;
}

/** The tasks counted by status, such as `3 merged, 1 conflict`. */
export function statusCounts(rows: readonly TaskRow[]): string {
  const states = rows.map(({ phase, status }) => (phase ? 'running' : statusWords(status)));
  return [...new Set(states)].map((state) => `${states.filter((each) => each === state).length} ${state}`).join(', ');
}

/** `shown` are the rows to draw, out of all `rows`. Only the `final` table says which command to run next. */
export function taskTable(
  rows: readonly TaskRow[],
  { shown = rows, final, width, colors }: { shown?: readonly TaskRow[]; final: boolean; width: number; colors: Colors },
): string[] {
  const depths = new Map<number | undefined, number>();
  for (const { line, parent_line } of rows) depths.set(line, (depths.get(parent_line) ?? -1) + 1);
  const hasSeveralAgents = depths.size < rows.length;
  const column = (title: string, priority: number, cell: (row: TaskRow) => string | undefined, least?: number) => ({
    title,
    priority,
    least,
    cells: shown.map((row) => cell(row) ?? ''),
  });
  const columns = [
    column('Status', 0, (row) => statusCell(row, colors)),
    column('Task', 1, (row) => '  '.repeat(depths.get(row.line) ?? 0) + titleOf(row), 14),
    column('Agent', 2, ({ agent }) => (hasSeveralAgents ? oneLine(agent) : '')),
    column('Branch', 6, ({ branch }) => oneLine(branch), 12),
    column('Size', 3, ({ size }) => size && words([plural(size.files, 'file'), linesCell(size, colors)])),
    column('Time', 4, ({ seconds, phase }) => (seconds || phase ? durationOf(seconds) : '')),
    final
      ? column(TAKE_BACK, 5, ({ status, next }) => (status === 'merged' ? next : ''))
      : column('Doing', 7, ({ phase, activity }) => (phase && activity ? colors.dim(oneLine(activity)) : ''), 10),
  ];
  const [titles = '', ...lines] = fitColumns(columns, width);
  return [colors.dim(titles), ...lines];
}

/** What the `table` has no room for: why a task failed, what was refused, and the commands that must not be cut. */
export function taskNotes(rows: readonly TaskRow[], table: readonly string[], colors: Colors): string[] {
  return rows.flatMap((row) => {
    const { status, reason, refused_tools, error, next, line, branch } = row;
    const attempts = rows.filter((other) => other.line === line && other.size && other.branch);
    const first = attempts.indexOf(row) > 0 && attempts[0]?.branch;
    const isShown = status === 'merged' && table.some((text) => next && text.includes(next));
    const notes = [
      status !== 'skipped' && reason,
      refused_tools.length > 0 && `Refused tools: ${listed(refused_tools, 10)}`,
      error?.hint,
      first && branch && `Compare: git diff ${shellQuote(first)} ${shellQuote(branch)}`,
      next && !isShown && `${status === 'merged' ? TAKE_BACK : 'Next'}: ${next}`,
    ].filter((note) => typeof note === 'string');
    return notes.length > 0
      ? [colors.bold(oneLine(branch ?? titleOf(row))), ...notes.map((note) => `  ${oneLine(note)}`)]
      : [];
  });
}

function statusCell({ status, phase, earlier, retries }: TaskRow, colors: Colors): string {
  if (phase) return colors.cyan(`● ${phase}`);
  const { symbol, color } = STATUS_STYLES[status];
  const remark = earlier ? 'earlier' : retries > 0 && `(${plural(retries, 'retry', 'retries')})`;
  return words([colors[color](`${symbol} ${statusWords(status)}`), remark && colors.dim(remark)]);
}
