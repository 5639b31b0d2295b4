import { mentionsIn } from './mentions.ts';
import { assignedTo } from './places/assignments.ts';
import { callArguments } from './places/calls.ts';
import { commandArguments } from './places/commands.ts';
import { protocolCredentials } from './places/protocols.ts';
import { kubernetesSecrets, pairedWith, secretColumns } from './places/structures.ts';
import { issuedTokens, privateKeys, randomWordsAfter } from './shapes.ts';
import { MASK, parseText, type Range } from './text.ts';

const BY_NAME = [assignedTo, pairedWith, randomWordsAfter];
const BY_POSITION = [
  callArguments,
  commandArguments,
  protocolCredentials,
  kubernetesSecrets,
  secretColumns,
  privateKeys,
];

/**
 * Replaces the secrets in a text, and leaves every line a line. `known` values are masked wherever they stand. `path`
 * tells the syntax, and a text without one is prose. Each finder looks a bounded way around, so the time is linear.
 */
export function maskSecrets(content: string, known: readonly string[] = [], path?: string): string {
  const text = parseText(content, path);
  return maskRanges(content, [
    ...[...mentionsIn(text)].flatMap((mention) => BY_NAME.flatMap((find) => find(text, mention))),
    ...BY_POSITION.flatMap((find) => find(text)),
    ...issuedTokens(content),
    ...occurrences(content, known),
  ]);
}

/** Only what is a secret wherever it stands, for text such as a path, in which a name says nothing. */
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
