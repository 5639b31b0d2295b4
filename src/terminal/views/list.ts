import type { ListRow } from '../../api/overview.ts';
import type { Context } from '../../context/context.ts';
import { hintFrom } from '../../core/hints.ts';
import type { Host } from '../../core/host.ts';
import type { Reporter } from '../../core/reporter.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { shallowStamp } from '../../git/history/shallow.ts';
import { fillColumns } from '../../overview/columns/fill-columns.ts';
import { type Entry, isGone } from '../../overview/list/entry.ts';
import { readFirstEntries } from '../../overview/list/read-entries.ts';
import { type ListScope, readAllEntries } from '../../overview/list/repositories.ts';
import { write } from '../../platform/streams.ts';
import { terminalSize } from '../../platform/terminal.ts';
import { LiveLines } from '../toolkit/live-lines.ts';
import { colorsFor } from '../toolkit/style.ts';
import { listTable, tally } from './list-table.ts';
import { symbolsCell } from './symbols.ts';

/** Prints the finished table, and returns its entries. */
export async function printList(host: Host, contexts: readonly Context[], scope: ListScope): Promise<Entry[]> {
  const entries = await fillColumns(await readAllEntries(contexts, scope), scope);
  if (entries.length > 0) write(1, `${tableLines(host, entries).join('\n')}\n`);
  return entries;
}

/** As `printList`, for a terminal: the first screenful of names appears at once, and the other cells fill in. */
export async function printLiveList(host: Host, contexts: readonly Context[], scope: ListScope): Promise<Entry[]> {
  const [first] = contexts;
  let shown = byId(first ? await readFirstEntries(first, LiveLines.height()) : []);
  const lines = new LiveLines((most) => tableLines(host, [...shown.values()].slice(0, most)));
  const onUpdate = (entry: Entry): void => {
    shown.set(entry.id, entry);
    lines.refresh();
  };
  try {
    shown = byId(await readAllEntries(contexts, scope));
    await fillColumns([...shown.values()], { full: scope.full, onUpdate });
  } finally {
    lines.finish();
  }
  const entries = [...shown.values()];
  if (entries.length > 1) write(2, `\n${colorsFor(2, host.env).dim(tally(entries))}\n`);
  return entries;
}

const byId = (entries: readonly Entry[]): Map<string, Entry> => new Map(entries.map((entry) => [entry.id, entry]));

function tableLines(host: Host, entries: readonly Entry[]): string[] {
  return entries.length > 0 ? listTable(entries, { colors: colorsFor(1, host.env), width: outputWidth(host) }) : [];
}

function outputWidth({ env }: Host): number {
  return terminalSize(1).columns || (Number(env.COLUMNS) >= 1 ? Math.floor(Number(env.COLUMNS)) : Infinity);
}

/** Prints the cause and the next step for each row in trouble, which its short note has no room for. */
export function explainTrouble(report: Reporter, entries: readonly Entry[]): void {
  // A list of several repositories may be read from anywhere, so its hints name their repository.
  const hint = ({ repo }: Entry, text: string): void => report.hint(repo ? hintFrom(repo, text) : text);
  for (const { name, row } of entries) if (row.error) report.warn(`${strong(name)}: ${row.error}`);
  const gone = entries.filter((entry) => isGone(entry) && entry.row.worktree?.state !== 'locked');
  const [firstGone] = gone;
  if (firstGone) {
    const names = strong(listed(gone.map(({ name }) => name)));
    hint(firstGone, `No directory for ${names}. To tidy up, run git worktree-clean`);
    report.hint('If one was moved, go there and run git worktree repair');
  }
  const failed = entries.find(({ row }) => row.setup === 'failed');
  if (failed) hint(failed, `To find the failed hook's log, run git worktree-status ${shellQuote(failed.name)}`);
  const cutOff = entries.find(
    ({ row, context }) => row.main_state === 'unknown' && !row.error && shallowStamp(context.repo.commonDir),
  );
  if (cutOff) hint(cutOff, 'The clone is too shallow to compare every branch. To deepen it, run git fetch --unshallow');
}

/** Adds the table's symbols, plain and coloured, to a row for the JSON document. */
export function withSymbols<Row extends ListRow>(row: Row): Row {
  const [symbols, statusline] = [{ NO_COLOR: '1' }, { FORCE_COLOR: '1' }].map((env) =>
    symbolsCell(row, colorsFor(1, env)),
  );
  return { ...row, symbols, statusline };
}
