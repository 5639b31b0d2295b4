// Random words soon after a name that has to do with secrets, for any syntax that no other finder knows.
import type { Mention } from '../mentions.ts';
import { looksRandom } from '../randomness.ts';
import { endOf, type Range, rangesOf, type Text } from '../text.ts';

/** Leaves out a word after `@`, which is the hash that pins a version. */
const LONG_WORD = /(?<![\w@+/.-])[A-Za-z0-9][\w+/.-]{7,}/g;
const REST_OF_WORD = /^[\w+/.-]*/;
const LINE_OF_ONE_WORD = /^\s*\S+$/;
const CHARACTER_CLASS = /a-z|0-9/;

export function randomWordsAfter({ all, lines }: Text, { end, line, lineIndex }: Mention): Range[] {
  const next = lines[lineIndex + 1];
  const isContinued = next && next.text.length < 300 && LINE_OF_ONE_WORD.test(next.text) && endOf(line) - end < 6;
  const limit = isContinued ? endOf(next) : Math.min(endOf(line), end + 200);
  const searched = all.slice(end, limit) + (REST_OF_WORD.exec(all.slice(limit, limit + 300))?.[0] ?? '');
  const words = [...searched.matchAll(LONG_WORD)].filter(([word]) => looksRandom(word) && !CHARACTER_CLASS.test(word));
  return rangesOf(words, end);
}
