// Tells a secret from a placeholder: a reference to the secret, a dummy or a label that stands in the secret's place.
import type { Literal } from './literals.ts';
import { kindOfName, wordsOf } from './names.ts';
import { MASK, type Range, type Syntax, type Text } from './text.ts';

/** An address, a path, an algorithm or an encoding. Calls take such arguments beside their secret. */
export const ADDRESS_OR_ALGORITHM =
  /^(?:[\w.+-]+@[\w-]+\.[\w.]+|[a-z\d-]+(?:\.[a-z\d-]+)*\.(?:com|org|net|io|test|local)|[\d.:]+\.\d+|(?:hmac|eddsa|aes|des-|sha|md5|[hre]s\d|utf|hex|base64)[\w-]{0,12}|\/[\w./:-]*)$/i;

const SHORTEST_SECRET = 4;
/** A slot in the middle of a value counts only if it is closed, since a password may contain `${` too. */
const TEMPLATE_SLOT =
  /^(\$\$?[{(]|#\{|\{[{%]|<%=?)([\w.-]*$|[ {]|.*[})>]$)|[$#]\{[\w.:[\]()-]{2,80}\}|\$\([\w -]{2,80}\)|\{\{ ?[\w.$]{2}.*\}\}|<%=.*%>/;
const VARIABLE_REFERENCE =
  /^\$(env:)?[A-Z_][A-Z\d_]*$|^%(\w+%|\(\w+\)s|[sv])$|^(:?\{[\w.[\]'"()!]*\}|<[\w .:-]*>|\[[\w -]*\]|@[\w.]+@|__\w+__)$/;
const PATH_OR_URL = /^(\.{1,2}|~)\/[\w./-]*$|^(\/[a-z._-]+)+(\/[\w.-]*)?$|^(https?|file|op|vault):\/\/|^arn:/;
const FILLER = /^(.)\1*$|^[^\p{L}\p{N}]{0,7}$|x{5}|X{5}|(\*{3}|\.{3}|…|EXAMPLE(KEY)?)$/u;
const SHELL_EXPANSION = /^\$[\w@*]/;
const ENCODING_OR_VERSION = /^(utf-?8|base64|sha\d+|oauth2[a-z-]*|[~^]\d+\.\d+\.\d+)$/i;
const DIGIT_OR_SYMBOL = /[^\p{L}\p{P}\s$]/u;
const PLAIN_WORDS = /^[$:]?[A-Za-z][A-Za-z_ .:-]*[),]*$/;
const VARIABLE_NAME = /^\$[\w:]+$|^[A-Z]+(_[A-Z]+)+$|^[a-z]+([_.][a-z]+)+$/;
const SENTENCE_START = /^\p{Lu}\p{Ll}* /u;
const WORD_FOR_SECRET = /(^| )(password|passphrase|token|secret|key|auth\w*|credential)s?( |$)/;
const WORD_FOR_DUMMY = /(^| )(your|dummy|placeholder|example|fake|redacted|change ?(me|it)|replace ?me)( |$)/;
/** A value made of these words alone is a type, a mode or a dummy. */
const STOCK_WORDS = new Set(
  `null nil none true false yes no on off undefined empty unset str string text bytes bool boolean int number object any
  required optional default auto enabled disabled inherit include omit same origin read write basic bearer digest oauth
  jwt a an the my some new old not needed set here todo test sample mock invalid wrong bad valid foo bar baz abc xyz sk
  api access refresh auth client db user name username admin root key id value pass password passwd pwd secret token
  option flag argument ollama lm studio postgres mysql redis guest localhost`.split(/\s+/),
);

export function isPlaceholder({ value, quote }: Pick<Literal, 'value' | 'quote'>, syntax?: Syntax): boolean {
  if (value.length < SHORTEST_SECRET || value === MASK) return true;
  const beginning = value.slice(0, 500);
  if ([TEMPLATE_SLOT, VARIABLE_REFERENCE, PATH_OR_URL, FILLER].some((pattern) => pattern.test(beginning))) return true;
  if (syntax === 'shell' && quote !== "'" && SHELL_EXPANSION.test(value)) return true;
  if (ENCODING_OR_VERSION.test(value)) return true;
  return !DIGIT_OR_SYMBOL.test(value) && isDummyOrLabel(value);
}

function isDummyOrLabel(value: string): boolean {
  const words = wordsOf(value.slice(0, 200));
  if (WORD_FOR_DUMMY.test(words)) return true;
  if (PLAIN_WORDS.test(value) && words.split(' ').every((word) => STOCK_WORDS.has(word))) return true;
  if (VARIABLE_NAME.test(value) && kindOfName(value) !== 'ordinary') return true;
  return SENTENCE_START.test(value) && WORD_FOR_SECRET.test(words);
}

/** The literal's range as the one range to mask, or no range if the literal is missing or a placeholder. */
export function secretIn(text: Text, literal: Literal | undefined): Range[] {
  return literal && !isPlaceholder(literal, text.syntax) ? [literal.range] : [];
}
