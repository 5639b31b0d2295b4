import { relative } from 'node:path';
import type { ListRow } from '../../api/overview.ts';
import { isInside } from '../../core/files.ts';
import { homeDirectory } from '../../core/host.ts';
import { plural } from '../../core/text.ts';
import type { Entry } from '../../overview/list/row.ts';
import type { Colors } from '../toolkit/style.ts';
import { type Column, fitColumns } from '../toolkit/table.ts';
import {
  agentCell,
  ageOf,
  ciCell,
  conflictsCell,
  distanceCell,
  linesCell,
  nameCell,
  notesCell,
  oneLine,
  purposeCell,
  repositoryName,
  resourcesCell,
  symbolsCell,
  treeCell,
  troubleOf,
  urlCell,
  words,
} from './cells.ts';

interface TableOptions {
  colors: Colors;
  width: number;
  /** Writes the Branch column in place of the name in its stack. */
  name?: (entry: Entry) => string;
  /** A further column, after the agent's. */
  extra?: Column;
}

/** Below this width the agent's name gives way to other columns. */
const ROOMY = 120;

/** The titles, then one line an entry. */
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
    const gutter = row.is_current ? '@' : row.branch === entry.trunk.branch ? '^' : ' ';
    const removable = isRemovable(row);
    const style = row.is_current ? bold : removable || row.kind === 'branch' ? dim : String;
    return `${gutter} ${name?.(entry) ?? faint(treeCell(entry)) + style(nameCell(entry))}`;
  };
  const columns: Column[] = [
    column('Repo', 2, ({ repo }) => (repo ? repositoryName(repo) : ''), 12),
    column('  Branch', 0, branch, Math.max(24, Math.floor(width / 3))),
    column('Status', 1, (row) => (row.main_state ? symbolsCell(row, colors) : dim('·'))),
    column('Agent', 3, (row) => agentCell(row, colors, { named: width >= ROOMY })),
    ...(extra ? [extra] : []),
    column('Changes', 7, (row) => linesCell(row.working_tree?.diff, colors)),
    column('Commits', 5, (row) => distanceCell(row.base, colors)),
    column('Lines', 11, (row) => linesCell(row.base?.diff, colors)),
    column('Remote', 14, (row) => distanceCell(row.remote, colors, '⇡⇣')),
    column('CI', 6, (row) => ciCell(row, colors), 12),
    column('Conflicts', 6, (row) => conflictsCell(row, colors), 12),
    column('Holds', 8, (row) => resourcesCell(row, colors), 8),
    column(
      'Note',
      entries.some((entry) => troubleOf(entry, colors).length > 0) ? 4 : 9.5,
      (_, entry) => notesCell(entry, colors),
      12,
    ),
    column('Purpose', 9, (row) => purposeCell(row, colors), width >= ROOMY ? 28 : 12),
    column('Summary', 10, (row) => oneLine(row.summary), 20),
    column('URL', 13, (row) => urlCell(row, colors)),
    column('Path', 16, (_, entry) => faint(shortPath(entry))),
    column('Age', 12, ({ commit }) => faint(commit && ageOf(commit.timestamp))),
    column('Last commit', 15, ({ commit }) => faint(commit?.message), 20),
  ];
  const [titles = '', ...lines] = fitColumns(columns, width);
  return [bold(titles), ...lines];
}

/** `7 worktrees, 1 waiting, 2 busy` */
export function tally(entries: readonly Entry[]): string {
  const count = (label: string, holds: (row: ListRow) => unknown): string | 0 => {
    const { length } = entries.filter(({ row }) => holds(row));
    return length && `${length} ${label}`;
  };
  return words(
    [
      plural(entries.filter(({ worktree }) => worktree).length, 'worktree'),
      count('waiting', ({ agent }) => agent?.state === 'waiting'),
      count('done and unread', ({ agent }) => agent?.unread),
      count('busy', ({ agent }) => agent?.state === 'busy'),
      count('would conflict', (row) => row.main_state === 'would_conflict' || row.conflicts_with?.length),
      count('safe to remove', (row) => row.path && isRemovable(row)),
    ],
    ', ',
  );
}

function isRemovable({ main_state, is_main, agent, worktree }: ListRow): boolean {
  const isInUse = is_main || worktree?.state === 'locked' || agent?.state === 'busy' || agent?.state === 'waiting';
  return !isInUse && (main_state === 'empty' || main_state === 'integrated');
}

/** From the repository's directory, or from home if it lies further off or several repositories are listed. */
function shortPath({ row: { path, repo: isOneOfMany }, context: { repo, host } }: Entry): string | undefined {
  if (!path) return undefined;
  const near = relative(repo.root, path) || '.';
  if (!isOneOfMany && !near.startsWith('../../')) return near;
  const home = homeDirectory(host);
  return isInside(path, home) ? `~/${relative(home, path)}` : path;
}
