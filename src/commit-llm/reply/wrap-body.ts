const WIDE = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}`;
/**
 * A piece of text that stays on one line. Chinese and Japanese break between any two letters. No line may start with
 * `#` or `-`, which would read as a comment or a list item.
 */
const UNBREAKABLE = new RegExp(String.raw` *(?:[${WIDE}]\p{P}*|[^ ${WIDE}]+)(?: +(?:#\S*|[-*](?= )))*`, 'gu');
const LIST_MARKER = /^ *(?:[-*+•]|\d+[.)]) +/;
const TRAILER = /^(?:[A-Z][a-z]+(?:-\w+)+|Refs|Fixes|Closes|Task): /;

/** Breaks each paragraph or list item that has a line longer than `width`. Code, tables and long words stay whole. */
export function wrapBody(body: string, width: number): string {
  const blocks: { lines: string[]; isProse: boolean }[] = [];
  let inFence = false;
  for (const line of body.split('\n')) {
    const isFence = /^ *(```|~~~)/.test(line);
    if (isFence) inFence = !inFence;
    const startsItem = LIST_MARKER.test(line) || TRAILER.test(line) || line.startsWith('BREAKING CHANGE: ');
    const isProse = !inFence && !isFence && (startsItem || !/^(?: {4}|\t|[|>$]|#+ |$)/.test(line));
    const last = blocks.at(-1);
    if (isProse && !startsItem && last?.isProse) last.lines.push(line);
    else blocks.push({ lines: [line], isProse });
  }
  const isTooLong = (line: string): boolean => line.length > width;
  return blocks
    .flatMap(({ lines, isProse }) => (isProse && lines.some(isTooLong) ? fill(lines, width) : lines))
    .join('\n');
}

function fill([first = '', ...rest]: string[], width: number): string[] {
  const indent = ' '.repeat(LIST_MARKER.exec(first)?.[0].length ?? (TRAILER.test(first) ? 1 : 0));
  const filled: string[] = [];
  let line = '';
  for (const [word] of [first, ...rest.map((next) => next.trim())].join(' ').matchAll(UNBREAKABLE)) {
    if (line.trim().length > indent.length && line.length + word.length > width) {
      filled.push(line);
      line = indent + word.trimStart();
    } else line += word;
  }
  return [...filled, line];
}
