import { posix } from 'node:path';
import { plural } from '../../core/text.ts';
import type { ChangedFile } from '../diff/read-change.ts';

/** What kind of change the diff shows. The intent decides the subject's type or emoji. */
export type Intent = Edited | 'feature' | 'rename' | 'format' | 'typo' | 'comment' | 'dependency' | 'release';
type Edited = 'add' | 'remove' | 'change';

/** True descriptions of one change, in lower case, most informative first. The first that fits the line is used. */
export interface Phrase {
  intent: Intent;
  wordings: string[];
}

export function phrase(intent: Intent, ...wordings: (string | string[])[]): Phrase {
  return { intent, wordings: wordings.flat() };
}

/** Ever shorter ways to name several things, between `before` and `after`. A shortened list ends in "and more". */
export function namingWordings(before: string, names: readonly string[], after = ''): string[] {
  const [first, second, third] = names;
  const all = [first, `${first} and ${second}`, `${first}, ${second} and ${third}`][names.length - 1];
  const lists = [all, third && `${first}, ${second} and more`, second && `${first} and more`];
  return lists.flatMap((list) => (list ? `${before} ${list}${after}` : []));
}

/** A phrase that names only the files. Its last wording is always short enough. */
export function describeByFileNames(files: readonly ChangedFile[]): Phrase {
  const every = (wanted: string): boolean => files.every(({ status }) => status === wanted);
  let intent: Edited = 'change';
  if (every('added')) intent = 'add';
  else if (every('deleted')) intent = 'remove';
  const verb = intent === 'change' ? 'update' : intent;
  const [count, place] = [plural(files.length, 'file'), placeOf(files)];
  const inPlace = files.length > 3 && place !== count ? [`${verb} ${count} in ${place}`] : [];
  return phrase(intent, inPlace, namingWordings(verb, fileNames(files)), `${verb} ${count}`);
}

/** A short name for some files: the names of one or two files, else their common directory, else their number. */
export function placeOf(files: readonly ChangedFile[]): string {
  const names = fileNames(files);
  if (names.length <= 2) return names.join(' and ');
  return posix.basename(commonDirectory(files.map(({ path }) => path))) || plural(files.length, 'file');
}

export function fileNames(files: readonly ChangedFile[]): string[] {
  const short = (path: string): string =>
    path
      .split('/')
      .slice(/(^|\/)(index|mod|__init__)\.\w+$/.test(path) ? -2 : -1)
      .join('/');
  return [...new Set(files.map(({ path }) => short(path)))];
}

/** What people call a file: its name without endings, or its directory's if the name says nothing. */
export function stemOf(path: string): string {
  const stem = posix
    .basename(path)
    .replace(/(?<=.)\..*/, '')
    .replace(/^test_|[_-](test|spec)$/, '');
  const isGeneric = /^(index|mod|__init__|lib|init)$/.test(stem) && path.includes('/');
  return isGeneric ? posix.basename(posix.dirname(path)) : stem;
}

/** The deepest directory that holds all the paths; empty at the top. */
export function commonDirectory(paths: readonly string[]): string {
  const first = paths[0]?.split('/').slice(0, -1) ?? [];
  const depth = first.findIndex((_, index) => {
    const start = `${first.slice(0, index + 1).join('/')}/`;
    return !paths.every((path) => path.startsWith(start));
  });
  return first.slice(0, depth < 0 ? undefined : depth).join('/');
}
