import { relative } from 'node:path';
import type { ListRow } from '../../api/overview.ts';
import { isInside } from '../../core/files.ts';
import { plural } from '../../core/text.ts';
import { checkoutOf, type Entry } from '../../overview/list/entry.ts';
import { homeDirectory } from '../../platform/paths.ts';
import { repositoryName } from '../../state/repositories.ts';
import type { Colors } from '../toolkit/style.ts';
import { type Column, fitColumns } from '../toolkit/table.ts';
import { oneLine, words } from '../toolkit/text.ts';
import {
  ageCell,
  agentCell,
  ciCell,
  conflictsCell,
  distanceCell,
  linesCell,
  nameCell,
  notesCell,
  purposeCell,
  resourcesCell,
  treeCell,
  troubleOf,
  urlCell,
} from './cells.ts';
import { gutterOf, symbolsColumn } from './symbols.ts';

interface TableOptions {
  colors: Colors;
  width: number;
  /** Writes the Branch column, in place of the name that is indented under its base. */
  name?: (entry: Entry) => string;
  /** A further column, after the agent's. */
  extra?: Column;
}

/** Below this width the agent's name is left out, to make room for other columns. */
const ROOMY = 120;

/** The line of titles, then one line for each entry. */
export function listTable(entries: readonly Entry[], { colors, width, name, extra }: TableOptions): string[] {
  const { bold, dim } = colors;
  const column = (title: string, priority: number, cell: (row: ListRow, entry: Entry) => string, least?: number) => ({
    title,
    priority,
    least,
    cells: entries.map((entry) => cell(entry.row, entry)),
  });
  const faint = (text: string | undefined): string => (text ? dim(oneLine(text)) : '');
  const branch = (row: ListRow, entry: Entry): string => {
    const isDim = entry.isSafeToRemove || row.kind === 'branch';
    const style = row.is_current ? bold : isDim ? dim : String;
    return `${gutterOf(entry)} ${name?.(entry) ?? faint(treeCell(entry)) + style(nameCell(entry))}`;
  };
  const hasTrouble = entries.some((entry) => troubleOf(entry, colors).length > 0);
  const columns: Column[] = [
    column('Repo', 2, ({ repo }) => oneLine(repo && repositoryName(repo)), 12),
    column('  Branch', 0, branch, Math.max(20, Math.floor(width / 4))),
    { title: 'Status', priority: 1, cells: symbolsColumn(entries, colors) },
    column('Agent', 3, (row) => agentCell(row, colors, { named: width >= ROOMY })),
    ...(extra ? [extra] : []),
    column('Changes', 10, (row) => linesCell(row.working_tree?.diff, colors)),
    column('Commits', 8, (row) => distanceCell(row.base, colors)),
    column('Lines', 14, (row) => linesCell(row.base?.diff, colors)),
    column('Remote', 16, (row) => distanceCell(row.remote, colors, '⇡⇣')),
    column('CI', 7, (row) => ciCell(row, colors), 12),
    column('Conflicts', 7, (row) => conflictsCell(row, colors), 12),
    column('Holds', 5, (row) => resourcesCell(row, colors), 8),
    column('Note', hasTrouble ? 4 : 11, (_, entry) => notesCell(entry, colors), 12),
    column('Purpose', 6, (row) => purposeCell(row, colors), Math.max(12, Math.floor(width / 4))),
    column('Summary', 12, (row) => oneLine(row.summary), 20),
    column('URL', 15, (row) => urlCell(row, colors)),
    column('Path', 18, (_, entry) => faint(shortPath(entry))),
    column('Age', 13, (_, entry) => faint(ageCell(entry))),
    column('Last commit', 17, ({ commit }) => faint(commit?.message), 20),
  ];
  const [titles = '', ...lines] = fitColumns(columns, width);
  return [bold(titles), ...lines];
}

/** The line below the table, such as `7 worktrees, 1 waiting, 2 busy`. */
export function tally(entries: readonly Entry[]): string {
  const count = (label: string, holds: (row: ListRow, entry: Entry) => unknown): string | 0 => {
    const { length } = entries.filter((entry) => holds(entry.row, entry));
    return length && `${length} ${label}`;
  };
  return words(
    [
      plural(entries.filter(checkoutOf).length, 'worktree'),
      count('waiting', ({ agent }) => agent?.state === 'waiting'),
      count('failed', ({ agent }) => agent?.state === 'failed'),
      count('done and unread', ({ agent }) => agent?.state === 'done' && agent.unread),
      count('busy', ({ agent }) => agent?.state === 'busy'),
      count('would conflict', (row) => row.main_state === 'would_conflict' || row.conflicts_with?.length),
      count('stale', ({ stale }) => stale),
      count('safe to remove', (_, { isSafeToRemove }) => isSafeToRemove),
    ],
    ', ',
  );
}

/**
 * A row's path, relative to the repository's directory. The path starts at `~` or `/` instead if it would go up two or
 * more levels, or if several repositories are listed.
 */
function shortPath({ row: { path, repo: isOneOfMany }, context: { repo, host } }: Entry): string | undefined {
  if (!path) return undefined;
  const near = relative(repo.root, path) || '.';
  if (!isOneOfMany && !near.startsWith('../../')) return near;
  const home = homeDirectory(host);
  return isInside(path, home) ? `~/${relative(home, path)}` : path;
}
