// The changed lines of each file, each with the function, section or key that it lies in.

import { hunkStart } from '../diff/hunks.ts';
import { maskedLines } from '../diff/mask-patch.ts';
import type { ChangedFile } from '../diff/read-change.ts';
import { type OutlinedLine, outlineCode, outlineProse, type Scope } from './outline.ts';

export type Sign = '+' | '-';

export interface Edit extends OutlinedLine {
  sign: Sign;
  /** The text of the few lines before this line. */
  above: string[];
  /** The outermost of the line's scopes that the file's other version lacks. */
  unique: Scope | undefined;
  /** The innermost of the line's scopes that both versions have. */
  owner: Scope | undefined;
}

/** `edits` are the changed lines that are not blank. A file that was not read has none. */
export type EditedFile = ChangedFile & { edits: Edit[] };

/** Past this many characters, only the names and the counts of files are used. */
const MOST_READ = 2_000_000;

/** The changed lines are masked as they would be for a model, since the commit message may quote them. */
export function readEdits(files: readonly ChangedFile[], knownSecrets: readonly string[]): EditedFile[] {
  let left = MOST_READ;
  return files.map((file) => {
    const { before = '', after = '' } = file.versions ?? {};
    left -= before.length + after.length;
    if (!file.versions || file.cut || left < 0) return { ...file, edits: [] };
    const outline = file.kind === 'prose' ? outlineProse : outlineCode;
    const read = (text: string, sign: Sign): OutlinedLine[] => {
      const altered = maskedLines(file, sign, knownSecrets);
      return outline(
        text.split(/\r?\n/).map((line, index) => altered.get(index)?.masked ?? line),
        file.path,
      );
    };
    return { ...file, edits: editsIn(file.lines, { '-': read(before, '-'), '+': read(after, '+') }) };
  });
}

function editsIn(patch: readonly string[], sides: Record<Sign, OutlinedLine[]>): Edit[] {
  const [oldIds, newIds] = [sides['-'], sides['+']].map(
    (lines) => new Set(lines.map(({ scopes }) => scopes.at(-1)?.id)),
  );
  const isShared = ({ id }: Scope): boolean => !!oldIds?.has(id) && !!newIds?.has(id);
  const next = { '-': 0, '+': 0 };
  return patch.flatMap((patchLine): Edit[] => {
    const sign = patchLine.charAt(0);
    if (sign === '@') [next['-'], next['+']] = hunkStart(patchLine);
    if (sign === ' ') [next['-'], next['+']] = [next['-'] + 1, next['+'] + 1];
    if (sign !== '+' && sign !== '-') return [];
    const index = next[sign]++;
    const line = sides[sign][index];
    if (!line?.text.trim()) return [];
    const above = sides[sign].slice(Math.max(0, index - 3), index).map(({ text }) => text);
    const unique = line.scopes.find((scope) => !isShared(scope));
    return [{ ...line, sign, above, unique, owner: line.scopes.findLast(isShared) }];
  });
}

export function editsOf(files: readonly EditedFile[], sign?: Sign): Edit[] {
  return files.flatMap(({ edits }) => edits.filter((edit) => !sign || edit.sign === sign));
}

/**
 * Whether a word is really added (`+`) or removed (`-`): the other version of the files does not have the word at all.
 */
export function isOnlyOnSide(sign: Sign, word: string, files: readonly EditedFile[]): boolean {
  const pattern = new RegExp(`(?<!\\w)${word.replace(/\W/g, '\\$&')}(?!\\w)`);
  return !files.some(({ versions }) => pattern.test(versions?.[sign === '+' ? 'before' : 'after'] ?? ''));
}
