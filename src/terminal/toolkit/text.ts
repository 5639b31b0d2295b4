// Makes text safe to draw, and joins the parts of a line.
import { printable } from '../../core/text.ts';

/** Puts text from outside this program on one line that is safe to draw. */
export function oneLine(text: string | undefined): string {
  return text ? printable(text).replace(/\s*[\n\t]\s*/g, ' ') : '';
}

/** Joins the parts that are not empty. */
export function words(parts: readonly (string | false | 0 | null | undefined)[], separator = ' '): string {
  return parts.filter(Boolean).join(separator);
}

/** No terminal is wider, and measuring a minified file's one line would take seconds. */
const LONGEST_LINE = 500;

/** Splits text from outside this program into lines that are safe to draw. */
export function plainLines(text: string): string[] {
  const lines = text ? printable(text).replace(/\n$/, '').split('\n') : [];
  return lines.map((line) => line.slice(0, LONGEST_LINE).replaceAll('\t', '    '));
}
