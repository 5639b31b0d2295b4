import { diffWordsWithSpace } from 'diff';

/** From this length on, a change to a line of code is easier to see by its words. */
const LONG_LINE = 300;
const CONTEXT_CHARACTERS = 60;
/** Beyond these, the two texts have too little in common, or comparing them takes too long. */
const MOST_EDITS = 200;
const LARGEST_BLOCK = 40_000;

/** Turns each run of removed and then added lines that is prose, or has a long line, into one `~` line. */
export function withWordDiffs(lines: readonly string[], isProse: boolean): string[] {
  const signs = lines.map((line) => line.charAt(0) || ' ').join('');
  const result: string[] = [];
  let done = 0;
  for (const { index, 0: run, 1: removed = '' } of signs.matchAll(/(?<!-)(-+)\\?\++/g)) {
    const block = lines.slice(index, index + run.length);
    if (!isProse && block.every((line) => line.length < LONG_LINE)) continue;
    const [before = '', after = ''] = [block.slice(0, removed.length), block.slice(run.indexOf('+'))].map((side) =>
      side.map((line) => line.slice(1)).join(' '),
    );
    if (before.length + after.length > LARGEST_BLOCK) continue;
    const marked = markWords(before, after);
    if (!marked || marked.length >= before.length + after.length) continue;
    result.push(...lines.slice(done, index), `~${marked}`);
    done = index + run.length;
  }
  return result.concat(lines.slice(done));
}

function markWords(before: string, after: string): string | undefined {
  const parts = before === after ? undefined : diffWordsWithSpace(before, after, { maxEditLength: MOST_EDITS });
  return parts
    ?.map(({ value, added, removed }) => (added ? `{+${value}+}` : removed ? `[-${value}-]` : shorten(value)))
    .join('');
}

function shorten(unchanged: string): string {
  const characters = [...unchanged];
  if (characters.length <= 3 * CONTEXT_CHARACTERS) return unchanged;
  return [...characters.slice(0, CONTEXT_CHARACTERS), ' … ', ...characters.slice(-CONTEXT_CHARACTERS)].join('');
}
