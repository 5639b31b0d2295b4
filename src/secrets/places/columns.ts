// The cells of a column with a secret's name, in an SQL `INSERT` or in a CSV file with a header.
import { literalAt } from '../literals.ts';
import { kindOfName } from '../names.ts';
import { isPlaceholder, secretIn } from '../placeholders.ts';
import { type Range, rangesOf, skip, type Text } from '../text.ts';

const INSERT = /\binsert into [^(;]{1,100}\(([^()]{1,1000})\)\s{0,200}values/gi;
const BEFORE_CELL = /\s{0,200}(?:,\s{0,200})?\(?\s{0,200}/y;
const BARE_CELL = /(?:[^\s,();"']|\([^()]{0,200}\)){1,200}/y;
const END_OF_ROW = /\s{0,200}\)(?=\s{0,200},)/y;
/** A string, or a call such as `crypt('…')`. */
const SQL_STRING = /^'|\('/;
const CSV_HEADER = /^[\w" -]+([,;\t][\w" -]+)+$/;
const CSV_SEPARATOR = /[,;\t]/;

export function secretColumns(text: Text): Range[] {
  return [...sqlCells(text), ...csvCells(text)];
}

function sqlCells(text: Text): Range[] {
  const ranges: Range[] = [];
  let position = 0;
  for (const { 0: head, 1: names = '', index } of text.all.matchAll(INSERT)) {
    const isSecret = names.split(',').map((name) => kindOfName(name.trim()) === 'secret');
    if (index < position || !isSecret.includes(true)) continue;
    position = index + head.length;
    for (let count = 0; ; count++) {
      const cell = literalAt(text, skip(BEFORE_CELL, text.all, position), BARE_CELL);
      if (!cell) break;
      if (isSecret[count % isSecret.length] && SQL_STRING.test(cell.quote + cell.value)) {
        ranges.push(...secretIn(text, cell));
      }
      position = skip(END_OF_ROW, text.all, cell.next);
    }
  }
  return ranges;
}

function csvCells({ lines }: Text): Range[] {
  const header = lines[0]?.text ?? '';
  if (!CSV_HEADER.test(header.slice(0, 2000))) return [];
  const separator = CSV_SEPARATOR.exec(header)?.[0] ?? ',';
  const isSecret = header.split(separator).map((name) => kindOfName(name) === 'secret');
  if (!isSecret.includes(true)) return [];
  const cell = new RegExp(`(?<=^|${separator})(?:"[^"]*"|[^${separator}]*)`, 'g');
  return lines.slice(1).flatMap((row) => {
    const cells = [...row.text.matchAll(cell)];
    const secrets = cells.filter(([value], column) => isSecret[column] && !isPlaceholder({ value, quote: '' }));
    return rangesOf(secrets, row.start);
  });
}
