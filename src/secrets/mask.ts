import { mentionsIn } from './mentions.ts';
import { assignedTo } from './places/assignments.ts';
import { inBlockWith } from './places/blocks.ts';
import { callArguments } from './places/calls.ts';
import { secretColumns } from './places/columns.ts';
import { commandArguments } from './places/commands.ts';
import { kubernetesSecrets } from './places/kubernetes.ts';
import { pairedWith } from './places/pairs.ts';
import { protocolCredentials } from './places/protocols.ts';
import { randomWordsAfter } from './places/random-words.ts';
import { privateKeys } from './private-keys.ts';
import { MASK, parseText, type Range } from './text.ts';
import { issuedTokens } from './tokens.ts';

/** In a file of translations, the value of `password` is just the word for a password. */
const TRANSLATION_FILE =
  /(^|\/)(locales?|i18n|l10n|lang(uage)?s?|translations?)\/(.*\/)?([a-z]{2}|[a-z]{3}(?=[-_][A-Z]|\.json))([-_@][\w-]+)?(\/[^/]+|\.\w+)$|messages(_\w+)?\.properties$|\.(pot?|xlf|arb)$|values-[\w-]+\/strings\.xml$/;
/** The finders that start from a name such as `password`. */
const BY_NAME = [assignedTo, pairedWith, inBlockWith, randomWordsAfter];
/** The finders that search the whole text. */
const BY_POSITION = [
  callArguments,
  commandArguments,
  protocolCredentials,
  kubernetesSecrets,
  secretColumns,
  privateKeys,
];

/**
 * Replaces the secrets in a text, and keeps its line breaks. `known` values are masked wherever they stand. `path`
 * decides the syntax, which is prose by default. Every finder reads a limited distance, so the time is linear.
 */
export function maskSecrets(content: string, known: readonly string[] = [], path?: string): string {
  const text = parseText(content, path);
  const byName = TRANSLATION_FILE.test(path ?? '') ? [randomWordsAfter] : BY_NAME;
  return maskRanges(content, [
    ...[...mentionsIn(text)].flatMap((mention) => byName.flatMap((find) => find(text, mention))),
    ...BY_POSITION.flatMap((find) => find(text)),
    ...issuedTokens(content),
    ...occurrences(content, known),
  ]);
}

/** Masks only tokens and `known` values. For text such as a path, where a word after `password` is no secret. */
export function maskValues(content: string, known: readonly string[] = []): string {
  return maskRanges(content, [...issuedTokens(content), ...occurrences(content, known)]);
}

function occurrences(content: string, values: readonly string[]): Range[] {
  const ranges: Range[] = [];
  for (const value of values) {
    for (let start = content.indexOf(value); start >= 0; start = content.indexOf(value, start + value.length)) {
      ranges.push([start, start + value.length]);
    }
  }
  return ranges;
}

/** Ranges that overlap become one mask. */
export function maskRanges(content: string, ranges: readonly Range[]): string {
  const merged: Range[] = [];
  for (const [start, end] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  const pieces = merged.map(
    ([start, end], index) =>
      content.slice(merged[index - 1]?.[1] ?? 0, start) + content.slice(start, end).replace(/\S[^\n]*/g, MASK),
  );
  return pieces.join('') + content.slice(merged.at(-1)?.[1] ?? 0);
}
