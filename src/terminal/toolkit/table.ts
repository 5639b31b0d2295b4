import { displayWidth, fit } from './width.ts';

const GAP = '  ';

export interface Column {
  title: string;
  cells: readonly string[];
  /** In a narrow terminal, the columns with the highest numbers are dropped first. */
  priority: number;
  /** The width to which the column may be cut before it is dropped. */
  least?: number;
}

/** Pads each cell to the width of its column's widest cell. An empty column takes no room. */
export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, displayWidth(cell));
  }
  return rows.map((row) => joinCells(row, widths));
}

/** A line of titles, then one line for each row, within `width`. Empty columns are left out. */
export function fitColumns(columns: readonly Column[], width: number): string[] {
  const widths = widthsWithin(columns, width);
  const rows = (columns[0]?.cells ?? []).map((_, index) => columns.map(({ cells }) => cells[index] ?? ''));
  return [columns.map(({ title }) => title), ...rows].map((row) => joinCells(row, widths));
}

/** By priority, each column that fits gets its least width. The room that is left then widens the columns in turn. */
function widthsWithin(columns: readonly Column[], width: number): number[] {
  const sized = columns.map((column) => {
    const widest = column.cells.reduce((most, cell) => Math.max(most, displayWidth(cell)), 0);
    const natural = widest && Math.max(widest, displayWidth(column.title));
    return { ...column, natural, width: 0 };
  });
  const byPriority = sized.filter(({ natural }) => natural > 0).sort((a, b) => a.priority - b.priority);
  let room = width + GAP.length;
  for (const [rank, column] of byPriority.entries()) {
    const least = Math.min(column.natural, column.least ?? column.natural, rank === 0 ? width : Infinity);
    if (least + GAP.length > room) continue;
    column.width = least;
    room -= least + GAP.length;
  }
  for (const column of byPriority.filter(({ width }) => width > 0)) {
    const more = Math.min(room, column.natural - column.width);
    column.width += more;
    room -= more;
  }
  return sized.map(({ width }) => width);
}

function joinCells(cells: readonly string[], widths: readonly number[]): string {
  return cells
    .flatMap((cell, index) => (widths[index] ? fit(cell, widths[index]) : []))
    .join(GAP)
    .trimEnd();
}
