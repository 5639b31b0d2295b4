import { posix } from 'node:path';
import { groupBy } from '../../core/group-by.ts';
import { plural } from '../../core/text.ts';
import { sizeOf, takeLines } from './cut-text.ts';
import { isShown } from './file-kinds.ts';
import type { ChangedFile } from './read-change.ts';

/**
 * When crowded directories are summarised, a directory with at most this many changed files still lists them by name.
 */
const FEW_FILES = 5;

/** `modified src/a.ts +3 -1`, with the reason if its lines are withheld. */
export function fileLine(file: ChangedFile): string {
  const { status, path, from, added, removed, kind, before, after } = file;
  const name = [from, path].flatMap((part) => (part ? quoted(part) : [])).join(' -> ');
  const notes = [
    ...(status === 'modified' && before.mode !== after.mode ? [`mode ${before.mode} -> ${after.mode}`] : []),
    ...(kind === 'notebook' ? ['source of its cells, without outputs'] : []),
    ...(isShown(kind) ? [] : [`${kind}, contents not shown`]),
  ];
  const counts = file.binary ? '' : ` +${added} -${removed}`;
  return `${status} ${name}${counts}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
}

/** Accounts for every file within `room` bytes: by name if they fit, else by ever shallower directories. */
export function listFiles(files: readonly ChangedFile[], room: number): string[] {
  let lines = files.map(fileLine);
  const deepest = files.reduce((most, { path }) => Math.max(most, path.split('/').length - 1), 1);
  let groups: ChangedFile[][] = [];
  for (let depth = Math.min(deepest, 8); depth > 0 && sizeOf(lines) > room; depth--) {
    const byDirectory = groupBy(files, ({ path }) => posix.dirname(path).split('/').slice(0, depth).join('/'));
    const rows = [...byDirectory].flatMap(([directory, members]) =>
      members.length > FEW_FILES
        ? [{ members, line: `${quoted(directory)}/ ${totals(members)}` }]
        : members.map((file) => ({ members: [file], line: fileLine(file) })),
    );
    lines = rows.map(({ line }) => line);
    groups = rows.map(({ members }) => members);
  }
  if (sizeOf(lines) <= room) return lines;
  const kept = takeLines(lines, room - sizeOf([`elsewhere ${totals(files)}`]));
  return [...kept, `elsewhere ${totals(groups.slice(kept.length).flat())}`];
}

function totals(files: readonly ChangedFile[]): string {
  const statuses = [...groupBy(files, ({ status }) => status)].map(([status, { length }]) => `${length} ${status}`);
  const sum = (count: 'added' | 'removed'): number => files.reduce((total, file) => total + file[count], 0);
  return `${plural(files.length, 'file')} (${statuses.join(', ')}) +${sum('added')} -${sum('removed')}`;
}

/** A file's name may hold a newline, which would break the list's one line for each file. */
function quoted(path: string): string {
  return /\p{Cc}/u.test(path) ? JSON.stringify(path) : path;
}
