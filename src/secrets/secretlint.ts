import { isStandIn } from './literals.ts';
import { maskRanges } from './mask.ts';
import { MASK, type Range } from './text.ts';

/** A long word with digits and both cases. Most diffs have none, and are spared the time that the rules take to load. */
const MAY_BE_TOKEN = /(?<![\w-])(?=[\w-]{0,80}\d)(?=[\w-]{0,80}[a-z])(?=[\w-]{0,80}[A-Z_])[\w-]{24}/;
/** This rule is left out, as it lets a comment in the text switch the other rules off. */
const COMMENT_FILTER = 'filter-comments';

/** Masks what secretlint's recommended rules find: the token formats that are too many and too new to list here. */
export async function maskWithSecretlint(text: string): Promise<string> {
  if (!MAY_BE_TOKEN.test(text)) return text;
  const [{ lintSource }, { rules: all }] = await Promise.all([
    import('@secretlint/core'),
    import('@secretlint/secretlint-rule-preset-recommend'),
  ]);
  const rules = all.filter(({ meta }) => !meta.id.endsWith(COMMENT_FILTER)).map((rule) => ({ id: rule.meta.id, rule }));
  const { messages } = await lintSource({
    source: { content: text, filePath: 'diff.txt', ext: '.txt', contentType: 'text' },
    options: { config: { rules }, noPhysicFilePath: true },
  });
  const ranges = messages.map(({ range: [start, end] }): Range => [start, end]);
  return maskRanges(
    text,
    ranges.filter((range) => {
      const value = text.slice(...range);
      // Addresses are left to the finder of their passwords, which keeps the host readable.
      return (
        !value.includes(MASK) &&
        !/\n|:\/\/.*@/.test(value) &&
        (value.includes('://') || !isStandIn({ value, quote: '' }))
      );
    }),
  );
}
