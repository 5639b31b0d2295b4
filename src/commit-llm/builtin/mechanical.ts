// Changes that one sentence describes completely.
import { posix } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { type Edit, type EditedFile, editsOf, isOnlyOn } from './edits.ts';
import { commonDirectory, fileNames, naming, type Phrase, phrase, placeOf, stemOf } from './phrase.ts';

const TOKEN = /[\p{L}\p{N}_]+(?:\.(?:\d\w*|md|rst|txt))*|\s+|[=!<>&|?]+|./gu;
/** A name, a number or an operator, which means something outside its line. */
const QUOTABLE = /^(?:[\w$][\w$./:-]{0,30}|[=!<>&|?]+)$/;

/** Files that moved, if the other files only follow them. */
export function describeMoves(all: readonly EditedFile[]): Phrase | undefined {
  const files = all.filter(({ status }) => status === 'renamed');
  const namesOldPath = ({ text }: Edit): boolean => files.some(({ from = '' }) => text.includes(stemOf(from)));
  const follows = (file: EditedFile): boolean =>
    file.edits.length > 0 && file.added === file.removed && editsOf([file], '-').every(namesOldPath);
  const { from, path = '' } = files[0] ?? {};
  if (!from || !all.every((file) => (file.from && file.added < 20) || follows(file))) return undefined;
  const directory = commonDirectory(files.map((file) => file.path));
  const keepsNames = files.every((file) => posix.basename(file.from ?? '') === posix.basename(file.path));
  if (keepsNames && directory) return phrase('rename', naming('move', fileNames(files), ` to ${directory}`));
  const [old, fresh] = keepsNames ? [from, path] : [posix.basename(from), posix.basename(path)];
  return phrase('rename', files.length === 1 ? `rename ${old} to ${fresh}` : `rename ${files.length} files`);
}

/** A change of mode, whitespace, spelling or comments alone, or one replacement throughout. */
export function describeMechanical(files: readonly EditedFile[]): Phrase | undefined {
  if (files.some(({ status }) => status !== 'modified')) return undefined;
  if (files.every(({ before, after }) => before.sha === after.sha && after.mode === '100755'))
    return phrase('change', naming('make', fileNames(files), ' executable'));
  const edits = editsOf(files);
  const { kind = 'key', name } = edits[0]?.owner ?? {};
  const hasOneOwner = kind !== 'key' && edits.every(({ owner }) => owner?.name === name);
  const owner = hasOneOwner ? [kind === 'section' ? `${name} section` : name] : [];
  const placed = (text: string): string[] => [
    ...[...owner, placeOf(files)].map((place) => `${text} in ${place}`),
    text,
  ];
  if (
    files.every(({ versions }) => versions && versions.before.replace(/\s/g, '') === versions.after.replace(/\s/g, ''))
  )
    return phrase('format', placed('change whitespace'));
  if (files.some((file) => file.edits.length === 0)) return undefined;

  const [removed, added] = [editsOf(files, '-'), editsOf(files, '+')];
  const swaps = removed.length === added.length ? added.map((edit, index) => swapOf(removed[index], edit)) : [];
  const isComment = edits.every((edit) => edit.isComment);
  const isText = isComment || files.every((file) => file.kind === 'prose');
  if (isText && swaps.length > 0 && swaps.every(isRespelling)) return phrase('typo', placed('fix spelling'));
  if (isComment) return phrase('comment', placed('update comments'));
  const [from = '', to = ''] = swaps[swaps.length >> 1] ?? [];
  const same = added.filter((_, index) => swaps[index]?.join() === `${from},${to}`);
  if (same.length < 0.8 * added.length || !QUOTABLE.test(from) || !QUOTABLE.test(to)) return undefined;
  const key = same[0]?.scopes.at(-1)?.name;
  if (key && same.every(({ text }) => text.replace(/^(?:const|export)|[\s"',;:=>^~]/g, '') === key + to))
    return phrase('change', `change ${key} from ${from} to ${to}`);
  const isRenamed =
    !isText && added.some(({ unique }) => unique?.name.split('.').at(-1) === to) && isOnlyOn('-', from, files);
  return isRenamed
    ? phrase('rename', `rename ${from} to ${to}`)
    : phrase('change', placed(`replace ${from} with ${to}`));
}

/** What is left of two lines without their common start and end. */
function swapOf(...pair: (Edit | undefined)[]): string[] {
  const [old = [], fresh = []] = pair.map((edit): string[] => edit?.text.trim().match(TOKEN) ?? []);
  const start = old.findIndex((token, index) => token !== fresh[index]);
  const end = old.toReversed().findIndex((token, index) => token !== fresh.at(-1 - index));
  return [old, fresh].map((tokens) => (start < 0 || end < 0 ? '' : tokens.slice(start, tokens.length - end).join('')));
}

/** One letter of a longer word, or the order of its letters. Two letters make `increase` of `decrease`. */
function isRespelling([from = '', to = '']: string[]): boolean {
  const isNear = [...from].sort().join() === [...to].sort().join() || (to.length > 4 && distance(from, to) === 1);
  return isNear && /^\p{L}{3,} \p{L}{3,}$/u.test(`${from} ${to}`);
}
