// Changes one value of a `.env` file, and keeps every other byte.
import { Failure } from '../../core/failure.ts';

const VALUE = String.raw`"(?:[^"\\]|\\[^])*"|'[^']*'|\x60[^\x60]*\x60|(?:(?![ \t]+#|[ \t]*$).)*`;
/** Every assignment is matched, so that a line inside another key's quoted value is passed over. */
const ASSIGNMENT = new RegExp(
  String.raw`^((?:\uFEFF|\xEF\xBB\xBF)?[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=(?:[ \t]+(?=[^\s#]))?)(?:${VALUE})`,
  'gm',
);

/** Latin-1 gives each byte back as it was, whichever 8-bit encoding the file has. */
const encodingOf = ([first, second]: Buffer) => (first === 0xff && second === 0xfe ? 'utf16le' : 'latin1');

export function hasKey(contents: Buffer, key: string): boolean {
  return [...contents.toString(encodingOf(contents)).matchAll(ASSIGNMENT)].some(([, , name]) => name === key);
}

/** `value` is already quoted. */
export function withValue(contents: Buffer, key: string, value: string): Buffer {
  const encoding = encodingOf(contents);
  const text = contents.toString(encoding);
  const written = encoding === 'latin1' ? Buffer.from(value).toString('latin1') : value;
  if (hasKey(contents, key)) {
    const changed = text.replace(ASSIGNMENT, (line, start, name) => (name === key ? start + written : line));
    return Buffer.from(changed, encoding);
  }
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  return Buffer.from(`${text}${/[^\r\n]$/.test(text) ? newline : ''}${key}=${written}${newline}`, encoding);
}

/**
 * The value in a form that shells and the dotenv libraries read alike. A `${OTHER}` that the template itself holds
 * stays a reference. A `$` that came from a variable, such as a branch's name, stays text.
 */
export function quoteValue(value: string, template: string): string {
  const dollars = (text: string): number => text.split('$').length - 1;
  const hasOwnReferences = template.includes('${') && dollars(value) === dollars(template);
  if (/^[\w@%+=:,./-]*$/.test(value)) return value;
  if (!hasOwnReferences && !/['\r\n]/.test(value)) return `'${value}'`;
  if ((hasOwnReferences || dollars(value) === 0) && !/["`\\\r\n]/.test(value)) return `"${value}"`;
  const hint = 'Pass the value through a filter such as sanitize_db';
  throw new Failure('unquotable_value', `${JSON.stringify(value)} cannot be quoted in an environment file`, { hint });
}
