// Reads a string or a bare word at a position of a text.
import { matchAt, type Range, type Text } from './text.ts';

export interface Literal {
  /** Where the value is, without its quotes. */
  range: Range;
  value: string;
  /** Empty for a bare word. */
  quote: string;
  /** The position after the literal and its closing quote. */
  next: number;
}

/**
 * A string in triple quotes, in plain quotes, in escaped quotes, or in the brackets of XML's CDATA and of Lua. Each
 * alternative has two groups: the closing quote and the value.
 */
const QUOTED_STRING =
  /(?:[bruf@LN]{1,2}|<<)?(?:("""|''')([\s\S]{0,8000}?)\1|(["'`])((?:\\.|[^\\\n]){0,8000}?)\3|(\\?["'`])(.{0,8000}?)\5|(?:<!\[CDATA\[|(?<== ?)\[\[(?![\s"'[{\d]))(?=[\s\S]{0,2000}?(\]\]>?))([\s\S]*?)\7)/y;
const BARE_WORD = /[^\s"'`]{1,8000}/y;

export function quotedAt({ all }: Text, position: number): Literal | undefined {
  const match = matchAt(QUOTED_STRING, all, position);
  if (!match) return undefined;
  const [quote = '', value = ''] = match.slice(1).filter((group) => group !== undefined);
  const next = position + match[0].length;
  return { range: [next - quote.length - value.length, next - quote.length], value, quote, next };
}

/** `pattern` is sticky, and says how far a value without quotes reaches. */
export function bareAt({ all }: Text, position: number, pattern = BARE_WORD): Literal | undefined {
  const value = matchAt(pattern, all, position)?.[0].trimEnd();
  const next = position + (value?.length ?? 0);
  return value ? { range: [position, next], value, quote: '', next } : undefined;
}

export function literalAt(text: Text, position: number, pattern = BARE_WORD): Literal | undefined {
  return quotedAt(text, position) ?? bareAt(text, position, pattern);
}

/** What follows the first `separator`, as the password of `user:password`. */
export function partAfter(literal: Literal | undefined, separator: RegExp): Literal | undefined {
  const offset = (literal?.value.search(separator) ?? -1) + 1;
  if (!literal || offset === 0) return undefined;
  return { ...literal, value: literal.value.slice(offset), range: [literal.range[0] + offset, literal.range[1]] };
}
