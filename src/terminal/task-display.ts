// Shows a task list as it runs: a live table on a terminal, and otherwise one line for each change.
import type { ListedTaskResult } from '../api/tasks.ts';
import type { Invocation } from '../context/context.ts';
import { strong } from '../core/text.ts';
import { write } from '../platform/streams.ts';
import { terminalSize } from '../platform/terminal.ts';
import type { ListDisplay } from '../tasks/list/run-list.ts';
import type { RunProgress } from '../tasks/run/active-run.ts';
import { isSuccess } from '../tasks/run/result.ts';
import { holdingWarnings } from './held-warnings.ts';
import { LiveLines } from './toolkit/live-lines.ts';
import { canRedraw, colorsFor } from './toolkit/style.ts';
import { statusCounts, statusWords, type TaskRow, taskNotes, taskTable, titleOf } from './views/tasks.ts';

const CLOCK_MS = 1000;

export class TaskDisplay {
  private rows: TaskRow[];
  /** When each running task started, by the task's index. */
  private readonly starts = new Map<number, number>();
  private live: LiveLines | undefined;

  /** With `json`, nothing is drawn on standard output, which holds the JSON document. */
  constructor(
    private readonly invocation: Invocation,
    rows: readonly ListedTaskResult[],
    private readonly json: boolean,
  ) {
    this.rows = [...rows];
  }

  /** Shows the list while `work` runs, and then the summary, even after an interruption. */
  async during(work: (display: ListDisplay) => Promise<ListedTaskResult[]>): Promise<ListedTaskResult[]> {
    const { host, report } = this.invocation;
    if (!this.json && canRedraw(1, host.env)) this.live = new LiveLines((most) => this.render(most));
    const clock = this.live && setInterval(this.live.refresh, CLOCK_MS);
    return holdingWarnings(report, async (held) => {
      try {
        this.rows = await work({ report: held, progress: this.progress, ended: this.ended });
        return this.rows;
      } finally {
        clearInterval(clock);
        this.rows = this.rows.map((row) => ({ ...row, phase: undefined }));
        this.summarize();
      }
    });
  }

  summarize(): void {
    if (this.live) this.live.finish();
    else if (!this.json) write(1, `${this.render(Infinity).join('\n')}\n`);
  }

  private readonly progress = (index: number, progress: RunProgress): void => {
    // A new phase clears the activity of the last phase.
    const cleared = progress.phase && { activity: undefined };
    const row = { ...(this.rows[index] as TaskRow), ...cleared, ...progress };
    this.rows[index] = row;
    if (!this.starts.has(index)) this.starts.set(index, Date.now());
    if (this.live) this.live.refresh();
    else if (progress.phase && row.branch) this.invocation.report.info(`${strong(row.branch)}: ${progress.phase}`);
  };

  private readonly ended = (index: number, result: ListedTaskResult): void => {
    this.rows[index] = result;
    this.starts.delete(index);
    if (this.live) this.live.refresh();
    else if (!result.earlier) {
      const message = `${strong(result.branch ?? titleOf(result))}: ${statusWords(result.status)}`;
      this.invocation.report[isSuccess(result.status) ? 'done' : 'warn'](message);
    }
  };

  /** The table, in at most `most` lines. With no limit, it is the final summary. */
  private render(most: number): string[] {
    const colors = colorsFor(1, this.invocation.host.env);
    const width = terminalSize(1).columns || Infinity;
    const rows = this.rows.map((row, index) => {
      const start = this.starts.get(index);
      return start ? { ...row, seconds: (Date.now() - start) / 1000 } : row;
    });
    if (most === Infinity) {
      const table = taskTable(rows, { final: true, width, colors });
      const notes = taskNotes(rows, table, colors);
      return [...table, statusCounts(rows), ...(notes.length ? ['', ...notes] : [])];
    }
    // In a short terminal, the tasks that are running keep their rows.
    const urgent = new Set(rows.toSorted((a, b) => Number(!a.phase) - Number(!b.phase)).slice(0, most - 2));
    const shown = rows.filter((row) => urgent.has(row));
    return [...taskTable(rows, { shown, final: false, width, colors }), statusCounts(rows)];
  }
}
