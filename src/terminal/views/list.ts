import type { ListRow } from '../../api/overview.ts';
import type { Host } from '../../core/host.ts';
import type { Reporter } from '../../core/reporter.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { shallowStamp } from '../../git/history/many-commits.ts';
import { completeAll } from '../../overview/list/repositories.ts';
import { type Entry, isGone } from '../../overview/list/row.ts';
import { terminalSize, write } from '../../platform/streams.ts';
import { LiveLines } from '../toolkit/live-lines.ts';
import { canRedraw, colorsFor } from '../toolkit/style.ts';
import { symbolsCell } from './cells.ts';
import { listTable, tally } from './list-table.ts';

/** On a terminal the names appear at once and the other cells fill in. A pipe gets the finished table, uncut. */
export async function printList(
  host: Host,
  entries: readonly Entry[],
  { full, live }: { full: boolean; live: boolean },
): Promise<void> {
  const colors = colorsFor(1, host.env);
  const render = (): string[] => listTable(entries, { colors, width: outputWidth(host) });
  if (!live || !canRedraw(1, host.env)) {
    await completeAll(entries, { full });
    write(1, `${render().join('\n')}\n`);
    return;
  }
  const lines = new LiveLines(render);
  await completeAll(entries, { full, onChange: lines.refresh }).finally(() => lines.finish());
  if (entries.length > 1) write(2, `\n${colors.dim(tally(entries))}\n`);
}

function outputWidth({ env }: Host): number {
  return terminalSize(1).columns || (Number(env.COLUMNS) >= 1 ? Math.floor(Number(env.COLUMNS)) : Infinity);
}

/** Says what a row's short note cannot: the cause, and the way out. */
export function explainTrouble(report: Reporter, entries: readonly Entry[]): void {
  for (const { name, row } of entries) if (row.error) report.warn(`${strong(name)}: ${row.error}`);
  const gone = entries.filter((entry) => isGone(entry) && entry.row.worktree?.state !== 'locked');
  if (gone.length > 0) {
    const names = strong(listed(gone.map(({ name }) => name)));
    report.hint(`No directory for ${names}: git worktree-clean tidies up, or git worktree repair <path> after a move`);
  }
  const failed = entries.find(({ row }) => row.setup === 'failed');
  if (failed) report.hint(`To find the failed hook's log, run git worktree-status ${shellQuote(failed.name)}`);
  const isCutOff = ({ row, context }: Entry): unknown =>
    row.main_state === 'unknown' && !row.error && shallowStamp(context.repo.commonDir);
  if (entries.some(isCutOff)) report.hint('This clone is too shallow to compare every branch: git fetch --unshallow');
}

/** A row as JSON has it: with the table's symbols, plain and coloured. */
export function withSymbols<Row extends ListRow>(row: Row): Row {
  const [symbols, statusline] = [{ NO_COLOR: '1' }, { FORCE_COLOR: '1' }].map((env) =>
    symbolsCell(row, colorsFor(1, env)),
  );
  return { ...row, symbols, statusline };
}
