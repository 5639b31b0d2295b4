// Changes that one sentence describes completely.
import { posix } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { plural } from '../../core/text.ts';
import { type ChangedFile, linesOf } from '../diff/change.ts';
import { type DependencyChange, dependencyChanges } from './dependencies.ts';
import { fileNames, naming, type Phrase, phrase, placeOf } from './phrase.ts';
import { commonDirectory, stemOf } from './roles.ts';
import { COMMENT, symbolsOf } from './symbols.ts';

const SETTING =
  /^\s*(?:(?:export|const|let|var|static|final|pub|#define) )*["']?([A-Za-z_][\w.-]*)["']?(?:: \w+)?\s*[:= ]\s*(["']?)([\w.-]{1,24})\2[,;]?$/;

export function mechanicalPhrase(files: readonly ChangedFile[]): Phrase | undefined {
  const untouched = files.every(({ before, after }) => before.sha === after.sha);
  const renamed = files.filter(({ status }) => status === 'renamed');
  if (renamed.length > 0 && files.every((file) => file.from || onlyFollows(file, renamed))) return moves(renamed);
  if (untouched && files.every(({ after }) => after.mode === '100755')) {
    return phrase('change', naming('make', fileNames(files), ' executable'));
  }
  const versions = dependencyChanges(files);
  if (versions) return versionPhrase(versions);
  if (files.some(({ status, cut, lines }) => status !== 'modified' || cut || lines.length === 0)) return undefined;

  const [removed = [], added = []] = (['-', '+'] as const).map((sign) => files.flatMap((file) => linesOf(file, sign)));
  const place = placeOf(files);
  if (files.every(changesOnlySpace)) return phrase('format', `change whitespace in ${place}`, 'change whitespace');
  const isProse = files.every(({ kind }) => kind === 'prose');
  const isComment = !isProse && [...removed, ...added].every((line) => !line.trim() || COMMENT.test(line));
  const swaps = swappedWords(removed, added);
  if ((isProse || isComment) && swaps?.every(isRespelling)) {
    const typos = swaps.length > 1 ? 'typos' : 'typo';
    return phrase('typo', `fix ${typos} in ${place}`, `fix ${typos}`);
  }
  if (isComment) {
    const verb = removed.length === 0 ? 'add' : added.length === 0 ? 'remove' : 'update';
    const [owner, another] = symbolsOf(files).changed;
    return phrase('comment', `${verb} comments in ${owner && !another ? owner : place}`, `${verb} comments`);
  }
  return isProse ? undefined : (newValue(removed, added, place) ?? replacement(files, swaps));
}

/** Whether all that a file changes is its references to files that moved. */
function onlyFollows(file: ChangedFile, renamed: readonly ChangedFile[]): boolean {
  const isReference = (line: string): boolean => renamed.some(({ from = '' }) => line.includes(stemOf(from)));
  const removed = linesOf(file, '-');
  return removed.length > 0 && removed.length === file.added && removed.every(isReference);
}

function moves(files: readonly ChangedFile[]): Phrase {
  const [{ from = '', path } = { path: '' }] = files;
  const keepsNames = files.every((file) => posix.basename(file.from ?? '') === posix.basename(file.path));
  const directory = commonDirectory(files.map((file) => file.path));
  const count = plural(files.length, 'file');
  if (keepsNames && (directory || files.length === 1)) {
    const to = ` to ${directory || 'the top directory'}`;
    return phrase('rename', naming('move', fileNames(files), to).slice(0, 1), `move ${count}${to}`, `move ${count}`);
  }
  const one = files.length === 1 ? [`rename ${posix.basename(from)} to ${posix.basename(path)}`] : [];
  return phrase('rename', one, directory ? `rename ${count} in ${directory}` : [], `rename ${count}`);
}

function versionPhrase(changes: readonly DependencyChange[]): Phrase {
  const own = changes.find(({ name, to }) => name === 'version' && to);
  if (own) return phrase('release', `bump version to ${own.to}`);
  const names = changes.map(({ name }) => name);
  const noun = names.length > 1 ? 'dependencies' : 'dependency';
  const verb = changes.every(({ from }) => !from) ? 'add' : changes.every(({ to }) => !to) ? 'remove' : 'update';
  const exact = verb === 'update' && names.length === 1 ? [`update ${names[0]} to ${changes[0]?.to}`] : [];
  const few = names.length <= 3 ? naming(verb, names, verb === 'update' ? '' : ` ${noun}`).slice(0, 1) : [];
  return phrase('dependency', exact, few, `${verb} ${names.length} ${noun}`);
}

/** Context counts, as a line that only moved is a change of order. */
function changesOnlySpace({ lines }: ChangedFile): boolean {
  const without = (sign: string): string =>
    lines
      .filter((line) => /^[-+ ]/.test(line) && !line.startsWith(sign))
      .map((line) => line.slice(1))
      .join('')
      .replace(/\s+/g, '');
  return without('+') === without('-');
}

type Swap = [from: string, to: string];

/** The distinct words that were exchanged for others, if nothing else changed. */
function swappedWords(removed: readonly string[], added: readonly string[]): Swap[] | undefined {
  const [before = [], after = []] = [removed, added].map(
    (lines) => lines.join('\n').match(/[\p{L}\p{N}_]+|\S/gu) ?? [],
  );
  if (before.length !== after.length) return undefined;
  const swaps = new Map(
    before.flatMap((word, index): [string, Swap][] => {
      const other = after[index] ?? '';
      return word === other ? [] : [[`${word} ${other}`, [word, other]]];
    }),
  );
  return swaps.size > 0 ? [...swaps.values()] : undefined;
}

/** One letter of a longer word, or the order of its letters. Two letters make `increase` of `decrease`. */
function isRespelling([from, to]: Swap): boolean {
  const [letters, others] = [from, to].map((word) => [...word].sort().join(''));
  const isNear = letters === others || (to.length > 4 && distance(from, to) === 1);
  return isNear && /^\p{L}{3,} \p{L}{3,}$/u.test(`${from} ${to}`);
}

function newValue(removed: readonly string[], added: readonly string[], place: string): Phrase | undefined {
  if (removed.length !== 1 || added.length !== 1) return undefined;
  const [, oldName, , from] = SETTING.exec(removed[0]?.slice(0, 200) ?? '') ?? [];
  const [, name, , to] = SETTING.exec(added[0]?.slice(0, 200) ?? '') ?? [];
  if (!name || name !== oldName || from === to || !/[:=]|#define/.test(added[0] ?? '')) return undefined;
  return phrase('change', `change ${name} from ${from} to ${to}`, `set ${name} to ${to}`, `change ${name} in ${place}`);
}

function replacement(files: readonly ChangedFile[], swaps: readonly Swap[] = []): Phrase | undefined {
  const [[from, to] = ['', ''], another] = swaps;
  if (another || !/^[A-Za-z_]\w+ [A-Za-z_]\w+$/.test(`${from} ${to}`)) return undefined;
  const { added, changed } = symbolsOf(files);
  if (added.includes(to)) return phrase('rename', `rename ${from} to ${to}`, `rename ${from}`);
  const place = changed.length === 1 ? changed[0] : placeOf(files);
  return phrase('change', `replace ${from} with ${to} in ${place}`, `replace ${from} with ${to}`, `use ${to}`);
}
