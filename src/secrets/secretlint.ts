import { lintSource } from '@secretlint/core';
import { rules as recommendedRules } from '@secretlint/secretlint-rule-preset-recommend';
import { maskRanges } from './mask.ts';
import { isPlaceholder } from './placeholders.ts';
import { MASK, type Range } from './text.ts';

/** A long word with digits and both cases. Most diffs have no such word, so the slow rules are seldom loaded. */
const MAY_BE_TOKEN = /(?<![\w-])(?=[\w-]{0,80}\d)(?=[\w-]{0,80}[a-z])(?=[\w-]{0,80}[A-Z_])[\w-]{24}/;
const URL_WITH_LOGIN = /:\/\/.*@/;
/** The rule that lets a comment in the text switch the other rules off. It is left out. */
const COMMENT_FILTER = 'filter-comments';

/** Masks what secretlint's recommended rules find: the token formats that are too many and too new to list here. */
export async function maskWithSecretlint(text: string): Promise<string> {
  if (!MAY_BE_TOKEN.test(text)) return text;
  const rules = recommendedRules
    .filter(({ meta }) => !meta.id.endsWith(COMMENT_FILTER))
    .map((rule) => ({ id: rule.meta.id, rule }));
  const { messages } = await lintSource({
    source: { content: text, filePath: 'diff.txt', ext: '.txt', contentType: 'text' },
    options: { config: { rules }, noPhysicFilePath: true },
  });
  const ranges = messages.map(({ range: [start, end] }): Range => [start, end]);
  const secrets = ranges.filter((range) => needsMask(text.slice(...range)));
  return maskRanges(text, secrets);
}

function needsMask(value: string): boolean {
  // `places/protocols.ts` masks only the password of a URL, which keeps the host readable.
  if (value.includes(MASK) || value.includes('\n') || URL_WITH_LOGIN.test(value)) return false;
  return value.includes('://') || !isPlaceholder({ value, quote: '' });
}
