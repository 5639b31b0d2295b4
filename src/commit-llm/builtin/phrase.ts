import { posix } from 'node:path';
import { plural } from '../../core/text.ts';
import type { ChangedFile } from '../diff/change.ts';
import { commonDirectory } from './roles.ts';

/** What kind of change the diff shows. It decides the type or emoji. */
export type Intent = 'add' | 'remove' | 'change' | 'rename' | 'format' | 'typo' | 'comment' | 'dependency' | 'release';

/** True descriptions of one change, in lower case, most informative first. The first that fits the line is used. */
export interface Phrase {
  intent: Intent;
  wordings: string[];
}

export function phrase(intent: Intent, ...wordings: (string | string[])[]): Phrase {
  return { intent, wordings: wordings.flat() };
}

/** Ever shorter ways to name several things, between `before` and `after`. */
export function naming(before: string, names: readonly string[], after = ''): string[] {
  const [first, second, third] = names;
  const several = names.length === 3 ? `${first}, ${second} and ${third}` : `${first}, ${second} and more`;
  const lists = [names.length > 2 && several, names.length === 2 && `${first} and ${second}`, first];
  return lists.flatMap((list) => (list ? `${before} ${list}${after}` : []));
}

/** A short name for some files: their own, their directory's or their number. */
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
