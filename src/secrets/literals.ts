// Reading a value, and telling one that stands for a secret from the secret itself.
import { kindOfName, wordsOf } from './names.ts';
import { MASK, matchAt, type Range, type Text } from './text.ts';

export interface Literal {
  /** Without its quotes. */
  range: Range;
  value: string;
  /** Empty for a bare word. */
  quote: string;
  /** The position after it. */
  next: number;
}

/** Three quotes, one, an escaped one, and the long strings of XML and Lua. Each gives its closing quote and its value. */
const QUOTED =
  /(?:[bruf@LN]{1,2}|<<)?(?:("""|''')([\s\S]{0,8000}?)\1|(["'`])((?:\\.|[^\\\n]){0,8000}?)\3|(\\?["'`])(.{0,8000}?)\5|(?:<!\[CDATA\[|(?<== ?)\[\[(?![\s"'[{\d]))(?=[\s\S]{0,2000}?(\]\]>?))([\s\S]*?)\7)/y;
const WORD = /[^\s"'`]{1,8000}/y;

export function quotedAt({ all }: Text, position: number): Literal | undefined {
  const match = matchAt(QUOTED, all, position);
  if (!match) return undefined;
  const [quote = '', value = ''] = match.slice(1).filter((group) => group !== undefined);
  const next = position + match[0].length;
  return { range: [next - quote.length - value.length, next - quote.length], value, quote, next };
}

/** `pattern` is sticky, and says how far a value without quotes reaches. */
export function bareAt({ all }: Text, position: number, pattern = WORD): Literal | undefined {
  const value = matchAt(pattern, all, position)?.[0].trimEnd();
  const next = position + (value?.length ?? 0);
  return value ? { range: [position, next], value, quote: '', next } : undefined;
}

export function literalAt(text: Text, position: number, pattern = WORD): Literal | undefined {
  return quotedAt(text, position) ?? bareAt(text, position, pattern);
}

/** What follows the first `separator`, as the password of `user:password`. */
export function partAfter(literal: Literal | undefined, separator: RegExp): Literal | undefined {
  const offset = (literal?.value.search(separator) ?? -1) + 1;
  if (!literal || offset === 0) return undefined;
  return { ...literal, value: literal.value.slice(offset), range: [literal.range[0] + offset, literal.range[1]] };
}

/** An address, an algorithm or an encoding, which calls take beside their secret. */
export const NOT_A_SECRET =
  /^(?:[\w.+-]+@[\w-]+\.[\w.]+|[a-z\d-]+(?:\.[a-z\d-]+)*\.(?:com|org|net|io|test|local)|[\d.:]+\.\d+|(?:hmac|eddsa|aes|des-|sha|md5|[hre]s\d|utf|hex|base64)[\w-]{0,12}|\/[\w./:-]*)$/i;

const SHORTEST = 4;
/** A template's slot. Inside a value it must be closed, as a password may have the same characters. */
const SLOT =
  /^(\$\$?[{(]|#\{|\{[{%]|<%=?)([\w.-]*$|[ {]|.*[})>]$)|[$#]\{[\w.:[\]()-]{2,80}\}|\$\([\w -]{2,80}\)|\{\{ ?[\w.$]{2}.*\}\}|<%=.*%>/;
const VARIABLE =
  /^\$(env:)?[A-Z_][A-Z\d_]*$|^%(\w+%|\(\w+\)s|[sv])$|^(:?\{[\w.[\]'"()!]*\}|<[\w .:-]*>|\[[\w -]*\]|@[\w.]+@|__\w+__)$/;
const LOCATION = /^(\.{1,2}|~)\/[\w./-]*$|^(\/[a-z._-]+)+(\/[\w.-]*)?$|^(https?|file|op|vault):\/\/|^arn:/;
const FILLER = /^(.)\1*$|^[^\p{L}\p{N}]{0,7}$|x{5}|X{5}|(\*{3}|\.{3}|…|EXAMPLE(KEY)?)$/u;
const SAYS_DUMMY = /(^| )(your|dummy|placeholder|example|fake|redacted|change ?(me|it)|replace ?me)( |$)/;
/** A value made of these words alone is a type, a mode or a stand-in. */
const STOCK_WORDS = new Set(
  `null nil none true false yes no on off undefined empty unset str string text bytes bool boolean int number object any
  required optional default auto enabled disabled inherit include omit same origin read write basic bearer digest oauth
  jwt a an the my some new old not needed set here todo test sample mock invalid wrong bad valid foo bar baz abc xyz sk
  api access refresh auth client db user name username admin root key id value pass password passwd pwd secret token
  option flag argument ollama lm studio postgres mysql redis guest localhost`.split(/\s+/),
);

/** Whether a value in a secret's place is something else: a reference to the secret, a dummy or a label. */
export function isStandIn({ value, quote }: Pick<Literal, 'value' | 'quote'>, syntax?: Text['syntax']): boolean {
  if (value.length < SHORTEST || value === MASK) return true;
  if ([SLOT, VARIABLE, LOCATION, FILLER].some((pattern) => pattern.test(value.slice(0, 500)))) return true;
  if (syntax === 'shell' && quote !== "'" && /^\$[\w@*]/.test(value)) return true;
  if (/^(utf-?8|base64|sha\d+|oauth2[a-z-]*|[~^]\d+\.\d+\.\d+)$/i.test(value)) return true;
  if (/[^\p{L}\p{P}\s$]/u.test(value)) return false;
  const words = wordsOf(value.slice(0, 200));
  if (SAYS_DUMMY.test(words)) return true;
  if (/^[$:]?[A-Za-z][A-Za-z_ .:-]*[),]*$/.test(value) && words.split(' ').every((word) => STOCK_WORDS.has(word)))
    return true;
  const isVariable =
    /^\$[\w:]+$|^[A-Z]+(_[A-Z]+)+$|^[a-z]+([_.][a-z]+)+$/.test(value) && kindOfName(value) !== 'ordinary';
  const isSentence =
    /^\p{Lu}\p{Ll}* /u.test(value) &&
    /(^| )(password|passphrase|token|secret|key|auth\w*|credential)s?( |$)/.test(words);
  return isVariable || isSentence;
}

/** The range to mask, if there is a literal and it is no stand-in. */
export function secretIn(text: Text, literal: Literal | undefined): Range[] {
  return literal && !isStandIn(literal, text.syntax) ? [literal.range] : [];
}

/** For places that only may hold a secret: one word with letters and a digit, which is no name, date or hash. */
export function looksChosen(value: string): boolean {
  if (!/^\S{6,200}$/.test(value) || !/\d/.test(value) || !/\p{L}{3}/u.test(value)) return false;
  return !/^[a-z]+(8|16|32|64|128|256|512)$|^[A-Z\d]+(_[A-Z\d]+)+$|^[a-z\d]+([_./:][a-z][a-z\d]*){2,}$|::|:\/\//.test(
    value,
  );
}

/** A name is made of words, but a random string changes between digits and the two cases every few characters. */
export function looksRandom(word: string): boolean {
  const runs = word.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  const numbers = runs.filter((run) => /\d/.test(run)).length;
  const isMixed = runs.length - numbers >= 3 && (numbers >= 2 || word.length >= 24);
  return isMixed && !/^[A-Za-z]+(\.[a-z_]+)+$/.test(word) && (numbers >= 5 || runs.length * 3 > runs.join('').length);
}
