import { isStandIn, literalAt, secretIn } from '../literals.ts';
import { kindOfName } from '../names.ts';
import { type Range, skip, type Text } from '../text.ts';

const INSERT = /\binsert into [^(;]{1,100}\(([^()]{1,1000})\)\s{0,200}values/gi;
const CELL = /\s{0,200}(?:,\s{0,200})?\(?\s{0,200}/y;

/** The cells of a secret's column, in an SQL `INSERT` or a table with a header. */
export function secretColumns(text: Text): Range[] {
  const ranges: Range[] = [];
  let position = 0;
  for (const { 0: head, 1: list = '', index } of text.all.matchAll(INSERT)) {
    const columns = list.split(',').map((name) => kindOfName(name.trim()) === 'secret');
    if (index < position || !columns.includes(true)) continue;
    position = index + head.length;
    for (let cell = 0; ; cell++) {
      const value = literalAt(text, skip(CELL, text.all, position), /(?:[^\s,();"']|\([^()]{0,200}\)){1,200}/y);
      if (!value) break;
      if (columns[cell % columns.length] && /^'|\('/.test(value.quote + value.value))
        ranges.push(...secretIn(text, value));
      position = skip(/\s{0,200}\)(?=\s{0,200},)/y, text.all, value.next);
    }
  }
  const [header, ...rows] = /^[\w" -]+([,;\t][\w" -]+)+$/.test(text.lines[0]?.text.slice(0, 2000) ?? '')
    ? text.lines
    : [];
  const separator = /[,;\t]/.exec(header?.text ?? '')?.[0] ?? ',';
  const columns = header?.text.split(separator).map((name) => kindOfName(name) === 'secret') ?? [];
  const cells = new RegExp(`(?<=^|${separator})(?:"[^"]*"|[^${separator}]*)`, 'g');
  for (const row of columns.includes(true) ? rows : []) {
    for (const [column, { 0: value, index }] of [...row.text.matchAll(cells)].entries()) {
      if (columns[column] && !isStandIn({ value, quote: '' }))
        ranges.push([row.start + index, row.start + index + value.length]);
    }
  }
  return ranges;
}
