// Changes that one sentence describes completely.
import { posix } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { type Edit, type EditedFile, editsOf, isOnlyOnSide } from './edits.ts';
import { commonDirectory, fileNames, namingWordings, type Phrase, phrase, placeOf, stemOf } from './phrase.ts';

const TOKEN = /[\p{L}\p{N}_]+(?:\.(?:\d\w*|md|rst|txt))*|\s+|[=!<>&|?]+|./gu;
/** A name, a number or an operator: text that still makes sense when a subject quotes it without its line. */
const QUOTABLE = /^(?:[\w$][\w$./:-]{0,30}|[=!<>&|?]+)$/;

/** Files that were renamed, if the other files only update their references to the old paths. */
export function describeMoves(all: readonly EditedFile[]): Phrase | undefined {
  const files = all.filter(({ status }) => status === 'renamed');
  const namesOldPath = ({ text }: Edit): boolean => files.some(({ from = '' }) => text.includes(stemOf(from)));
  const follows = (file: EditedFile): boolean =>
    file.edits.length > 0 && file.added === file.removed && editsOf([file], '-').every(namesOldPath);
  const { from, path = '' } = files[0] ?? {};
  if (!from || !all.every((file) => (file.from && file.added < 20) || follows(file))) return undefined;
  const directory = commonDirectory(files.map((file) => file.path));
  const keepsNames = files.every((file) => posix.basename(file.from ?? '') === posix.basename(file.path));
  if (keepsNames && directory) return phrase('rename', namingWordings('move', fileNames(files), ` to ${directory}`));
  const [old, fresh] = keepsNames ? [from, path] : [posix.basename(from), posix.basename(path)];
  return phrase('rename', files.length === 1 ? `rename ${old} to ${fresh}` : `rename ${files.length} files`);
}

/** A change of mode, whitespace, spelling or comments alone, or one replacement throughout. */
export function describeMechanical(files: readonly EditedFile[]): Phrase | undefined {
  if (files.some(({ status }) => status !== 'modified')) return undefined;
  if (files.every(({ before, after }) => before.sha === after.sha && after.mode === '100755'))
    return phrase('change', namingWordings('make', fileNames(files), ' executable'));
  if (files.every(changesOnlyWhitespace)) return phrase('format', withPlaces('change whitespace', files));
  if (files.some((file) => file.edits.length === 0)) return undefined;

  const [removed, added] = [editsOf(files, '-'), editsOf(files, '+')];
  const swaps = removed.length === added.length ? added.map((edit, index) => swapOf(removed[index], edit)) : [];
  const isComment = editsOf(files).every((edit) => edit.isComment);
  const isProse = files.every((file) => file.kind === 'prose');
  if ((isComment || isProse) && swaps.length > 0 && swaps.every(isRespelling))
    return phrase('typo', withPlaces('fix spelling', files));
  if (isComment) return phrase('comment', withPlaces('update comments', files));
  return describeReplacement(files, swaps, isProse);
}

/**
 * One word or number that nearly all the changed lines replace with another. `swaps` has an entry for each added line.
 */
function describeReplacement(files: readonly EditedFile[], swaps: string[][], isProse: boolean): Phrase | undefined {
  const added = editsOf(files, '+');
  const [from = '', to = ''] = swaps[Math.floor(swaps.length / 2)] ?? [];
  const replaced = added.filter((_, index) => swaps[index]?.join() === `${from},${to}`);
  if (replaced.length < 0.8 * added.length || !QUOTABLE.test(from) || !QUOTABLE.test(to)) return undefined;
  const key = replaced[0]?.scopes.at(-1)?.name;
  const onlySetsKey = ({ text }: Edit): boolean => text.replace(/^(?:const|export)|[\s"',;:=>^~]/g, '') === key + to;
  if (key && replaced.every(onlySetsKey)) return phrase('change', `change ${key} from ${from} to ${to}`);
  const declaresNewName = added.some(({ unique }) => unique?.name.split('.').at(-1) === to);
  if (!isProse && declaresNewName && isOnlyOnSide('-', from, files)) return phrase('rename', `rename ${from} to ${to}`);
  return phrase('change', withPlaces(`replace ${from} with ${to}`, files));
}

function changesOnlyWhitespace({ versions }: EditedFile): boolean {
  return !!versions && versions.before.replace(/\s/g, '') === versions.after.replace(/\s/g, '');
}

/** Three forms of `wording`: naming the function or section that holds every edit, naming the files, and bare. */
function withPlaces(wording: string, files: readonly EditedFile[]): string[] {
  const edits = editsOf(files);
  const { kind = 'key', name } = edits[0]?.owner ?? {};
  const hasOneOwner = kind !== 'key' && edits.every(({ owner }) => owner?.name === name);
  const owner = kind === 'section' ? `${name} section` : name;
  const places = hasOneOwner ? [owner, placeOf(files)] : [placeOf(files)];
  return [...places.map((place) => `${wording} in ${place}`), wording];
}

/** The old and the new text in which two lines differ, without their common start and end. */
function swapOf(...pair: (Edit | undefined)[]): string[] {
  const [old = [], fresh = []] = pair.map((edit): string[] => edit?.text.trim().match(TOKEN) ?? []);
  const start = old.findIndex((token, index) => token !== fresh[index]);
  const end = old.toReversed().findIndex((token, index) => token !== fresh.at(-1 - index));
  return [old, fresh].map((tokens) => (start < 0 || end < 0 ? '' : tokens.slice(start, tokens.length - end).join('')));
}

/**
 * Whether a word only had its letters reordered, or is a longer word with one letter changed. Allowing two changed
 * letters would treat `increase` and `decrease` as the same word.
 */
function isRespelling([from = '', to = '']: string[]): boolean {
  const isNear = [...from].sort().join() === [...to].sort().join() || (to.length > 4 && distance(from, to) === 1);
  return isNear && /^\p{L}{3,} \p{L}{3,}$/u.test(`${from} ${to}`);
}
