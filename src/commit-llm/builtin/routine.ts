import type { ChangedFile } from '../diff/change.ts';
import type { Material } from '../message/material.ts';
import { byFrequency } from '../voice/convention.ts';
import { parseSubject, withoutNumber } from '../voice/subject.ts';
import { dependencyChanges } from './dependencies.ts';

/** Says that files were brought up to date, and nothing that could be untrue of the next time. */
const REFRESH = /^(update|sync|regenerate|refresh)\D*$/i;
const MOST_WORDS = 5;

/** The subject that the history gives a change that recurs: a release, a new version of a dependency, a refreshed list. */
export function routineSubject(
  { history, files, convention }: Material,
  main: readonly ChangedFile[],
): string | undefined {
  const past = history.map(({ subject, paths }) => ({ line: withoutNumber(subject), paths, ...parseSubject(subject) }));
  // Another commit's ticket is not this one's.
  const usable = convention.ticket ? [] : past.filter(({ ticket }) => !ticket);
  const versions = dependencyChanges(main) ?? [];
  const { name, from, to } =
    versions.find((change) => change.name === 'version') ?? (versions.length === 1 ? versions[0] : undefined) ?? {};
  if (name && from && to) {
    const last = usable.find(({ text, paths }) => {
      const words = text.split(' ');
      const isAboutIt = name === 'version' ? paths.includes(main[0]?.path ?? '') : text.includes(name);
      return isAboutIt && text.endsWith(from) && words.length <= MOST_WORDS && !words.includes('from');
    });
    return last && last.line.slice(0, -from.length) + to;
  }
  if (files.some(({ status }) => status !== 'modified')) return undefined;
  const changed = files.map(({ path }) => path).join('\0');
  const same = usable.filter(({ paths }) => paths.join('\0') === changed);
  const [usual] = byFrequency(same.filter(({ text }) => REFRESH.test(text)).map(({ line }) => line));
  const times = same.filter(({ line }) => line === usual).length;
  return times >= 2 && times * 2 > same.length ? usual : undefined;
}
