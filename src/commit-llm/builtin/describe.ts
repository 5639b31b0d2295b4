import { plural } from '../../core/text.ts';
import { type ChangedFile, linesOf } from '../diff/change.ts';
import { looksRandom } from '../secrets/literals.ts';
import { mechanicalPhrase } from './mechanical.ts';
import { fileNames, naming, type Phrase, phrase, placeOf } from './phrase.ts';
import { type Role, stemOf, totalWeight } from './roles.ts';
import { foundOnly, newTestTitles, symbolsOf } from './symbols.ts';

const FLAG =
  /(?:case |[oO]ption\w*[.(]\w*\(?|add_argument\(|[fF]lag\w*\(|== )(?:["'`]-\w["'`]?, ?)?["'`]?(--[a-z][\w-]+)/g;
const CALL = /(?<![\w$])([A-Za-z_][\w$]{6,})\(/g;
const CONDITION = /\b(?:if|elif|unless) ?\(?[!(]*(?:not )?(?:[\w$]+(?:\??\.|->))*([A-Za-z_][\w$]{5,})(?![\w$(.-])/g;
const KEY = /^\s*["']?([A-Za-z_][\w.-]+)["']?\s*(?:=|:(?!\/))/g;
const ENTRY = /^(\S+)$/g;
/** A name of several words, which says something by itself. */
const COMPOUND = /(?<![\w$/.-])([A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+|[a-z][A-Z])\w*)/g;
const CODE_SPAN = /`([^`\s]{3,40})`/g;
const LINK_TARGET = /https?:\/\/[^\s)>"]+|(?<=\]\()[^)]+/g;
const OPTIONAL_FIELD = /^\s+(?:readonly )?(\w+)\?: /g;

/** What the main files of a change do, as exactly as their lines show it. */
export function describeFiles(role: Role, files: readonly ChangedFile[]): Phrase {
  const plain = byFiles(files);
  const exact = mechanicalPhrase(files) ?? BY_ROLE[role]?.(files);
  // A random word says nothing, and may be a token of a kind that masking does not know.
  const sayable = exact?.wordings.filter((text) => (text.match(/\S{20,}/g) ?? []).every((word) => !looksRandom(word)));
  return phrase((exact ?? plain).intent, sayable ?? [], plain.wordings);
}

const BY_ROLE: Partial<Record<Role, (files: readonly ChangedFile[]) => Phrase | undefined>> = {
  code: describeCode,
  build: describeSettings,
  ci: describeSettings,
  test: describeTests,
  docs: describeDocs,
};

/** Always true, and always short enough in the end. */
export function byFiles(files: readonly ChangedFile[]): Phrase {
  const every = (wanted: string): boolean => files.every(({ status }) => status === wanted);
  const [intent, verb] = every('added')
    ? (['add', 'add'] as const)
    : every('deleted')
      ? (['remove', 'remove'] as const)
      : (['change', 'update'] as const);
  const count = plural(files.length, 'file');
  const place = placeOf(files);
  const distinct = fileNames(files);
  const names = naming(verb, distinct);
  const inPlace = files.length > 3 && place !== count ? [`${verb} ${count} in ${place}`] : [];
  return phrase(intent, inPlace, distinct.length > 1 ? names.slice(0, -1) : names, `${verb} ${count}`);
}

function describeCode(files: readonly ChangedFile[]): Phrase | undefined {
  const lines = files.flatMap((file) => file.lines);
  const existing = files.filter(({ status }) => status !== 'added');
  const flags = foundOnly(lines, '+', FLAG);
  if (flags.length > 0 && existing.length > 0)
    return phrase('add', naming('add', flags, flags.length > 1 ? ' options' : ' option'));

  const [fresh = [], deleted = []] = ['added', 'deleted'].map((wanted) =>
    files.filter(({ status }) => status === wanted),
  );
  if (totalWeight(deleted) * 2 > totalWeight(files)) return byFiles(deleted);
  const { added, removed, addsPublic, changed, lines: linesIn } = symbolsOf(files);
  if (totalWeight(fresh) * 2 > totalWeight(files)) {
    const names = symbolsOf(fresh).added;
    return phrase('add', fresh.length <= 2 && names.length <= 3 ? naming('add', names) : [], byFiles(fresh).wordings);
  }

  const size = (names: readonly string[]): number =>
    names.reduce((sum, name) => sum + (linesIn.get(name)?.length ?? 0), 0);
  const place = placeOf(files);
  const placed = (verb: string, names: readonly string[], link: string): string[] => [
    ...(files.length === 1 ? naming(verb, names, ` ${link} ${place}`).slice(0, 1) : []),
    ...naming(verb, names),
  ];
  for (const file of files.length === 2 && added.length === 0 ? files : []) {
    const moved = symbolsOf([file]).added;
    if (size(moved) * 2 >= totalWeight(files)) return phrase('rename', naming('move', moved, ` to ${placeOf([file])}`));
  }
  if (added.length === 1 && removed.length === 1)
    return phrase('change', `add ${added[0]} and remove ${removed[0]}`, `add ${added[0]}`);
  if (added.length > 0 && size(added) * 2 >= Math.max(size(changed), size(removed)))
    return phrase(addsPublic ? 'add' : 'change', placed('add', added, 'to'));
  if (removed.length > 0 && size(removed) * 2 >= size(changed))
    return phrase('remove', placed('remove', removed, 'from'));
  const fields = foundOnly(lines, '+', OPTIONAL_FIELD);
  const noun = changed.some((name) => /option|config|setting/i.test(name)) ? 'option' : 'field';
  if (fields.length > 0) return phrase('add', naming('add', fields, ` ${noun}${fields.length > 1 ? 's' : ''}`));
  const [main] = changed;
  if (!main) return describeSettings(files);
  const isFocused = size([main]) * 2 >= size(changed);
  return phrase(
    'change',
    isFocused ? withinFunction(main, linesIn.get(main) ?? [], lines) : [],
    placed('update', changed, 'in'),
  );
}

/** What one function now calls or checks that it did not, or no longer does. */
function withinFunction(name: string, own: readonly string[], all: readonly string[]): string[] {
  const only = (sign: '+' | '-', pattern: RegExp): string | undefined => {
    const inPatch = new Set(foundOnly(all, sign, pattern));
    return foundOnly(own, sign, pattern).find((found) => inPatch.has(found) && found !== name);
  };
  const [called, dropped, checked] = [only('+', CALL), only('-', CALL), only('+', CONDITION)];
  return [
    called && dropped && `use ${called} instead of ${dropped} in ${name}`,
    called && `use ${called} in ${name}`,
    checked && `check ${checked} in ${name}`,
    dropped && `remove ${dropped} call from ${name}`,
  ].filter((wording) => wording !== undefined);
}

function describeSettings(files: readonly ChangedFile[]): Phrase | undefined {
  if (files.length > 2 || files.some(({ status }) => status !== 'modified')) return undefined;
  const lines = files.flatMap((file) => file.lines);
  const place = placeOf(files);
  const isList = files.every(({ path }) => /\.\w+ignore$/.test(path));
  const keys = (sign: '+' | '-'): string[] => foundOnly(lines, sign, isList ? ENTRY : KEY);
  const [added, removed] = [keys('+'), keys('-')];
  if (added.length > 0 && removed.length === 0) return phrase('change', naming('add', added, ` to ${place}`));
  if (removed.length > 0 && added.length === 0) return phrase('remove', naming('remove', removed, ` from ${place}`));
  const edited = foundOnly(
    lines.filter((line) => line.startsWith('+')),
    '+',
    KEY,
  );
  if (edited.length > 0 && edited.length <= 2) return phrase('change', naming('update', edited, ` in ${place}`));
  const [gained, lost] = [foundOnly(lines, '+', COMPOUND)[0], foundOnly(lines, '-', COMPOUND)[0]];
  if (gained) return phrase('change', lost ? `use ${gained} instead of ${lost}` : [], `use ${gained} in ${place}`);
  return lost ? phrase('change', `drop ${lost} from ${place}`) : undefined;
}

function describeTests(files: readonly ChangedFile[]): Phrase | undefined {
  const titles = newTestTitles(files);
  const suites = titles.length > 0 ? files.filter((file) => newTestTitles([file]).length > 0) : files;
  const subjects = [...new Set(suites.map(({ path }) => stemOf(path)))];
  if (titles.length === 0) {
    return files.every(({ status }) => status === 'modified') && !/test/i.test(subjects.join())
      ? phrase('change', naming('update', subjects, ' tests'))
      : undefined;
  }
  const one = titles.length === 1 ? [`add test for ${titles[0]?.replace(/^should /, '')}`] : [];
  return phrase('add', one, naming(titles.length > 1 ? 'add tests for' : 'add test for', subjects));
}

function describeDocs(files: readonly ChangedFile[]): Phrase | undefined {
  const pages = files.filter(({ kind }) => kind === 'prose');
  const fresh = pages.filter(({ status }) => status === 'added');
  if (totalWeight(fresh) * 2 > totalWeight(files)) return byFiles(fresh);
  if (pages.length === 0 || pages.some(({ status, cut }) => status !== 'modified' || cut)) return undefined;
  const place = placeOf(pages);
  const unlinked = (sign: '+' | '-'): string =>
    pages
      .flatMap((page) => linesOf(page, sign))
      .join()
      .replace(LINK_TARGET, '');
  if (unlinked('+') && unlinked('+') === unlinked('-'))
    return phrase('change', `update links in ${place}`, 'update links');
  if (pages.length > 2) return undefined;
  const { added, removed, changed } = symbolsOf(pages);
  if (added.length > 0 && removed.length === 0) {
    return phrase('add', `add ${added[0]} section to ${place}`, `add ${added[0]} section`);
  }
  if (removed.length > 0 && added.length === 0) return phrase('remove', `remove ${removed[0]} section from ${place}`);
  const [mentioned] = foundOnly(
    pages.flatMap(({ lines }) => lines),
    '+',
    CODE_SPAN,
  );
  if (mentioned) return phrase('change', `mention ${mentioned} in ${place}`, `mention ${mentioned}`);
  return changed.length === 1 ? phrase('change', `update ${changed[0]} section of ${place}`) : undefined;
}
