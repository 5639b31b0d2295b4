// A value that no operator ties to its name, but that is in the same element, call or row as the name.
import { bareAt, literalAt, quotedAt } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { kindOfName, NAME_HINT } from '../names.ts';
import { ADDRESS_OR_ALGORITHM, secretIn } from '../placeholders.ts';
import { looksLikePassword } from '../randomness.ts';
import { matchAt, type Range, type Text } from '../text.ts';
import { NAME_FIELD } from './blocks.ts';

const START_OF_TAG = /<(\w+:)?$/;
/** Inside a tag, unless the tag is HTML that shows its text to a reader. */
const IN_DATA_TAG = /<(?!label|a |h\d|div|span|button)\w[^<>]*$/;
const REST_OF_TAG = /(?: [^<>]{0,200})?(?<!\/)>\s{0,200}(?:<value>)?/iy;
const ELEMENT_TEXT = /[^<]{1,4000}(?=<\/)/y;

const COMMA_BEFORE_VALUE = /\)?,\s{0,200}(?:default ?[=:] ?)?/y;
/** Gradle gives the type first: `buildConfigField("String", "API_KEY", "…")`. */
const GRADLE_TYPE = /\(["']String["'], $/;
/** Ruby leaves out the brackets: `set :password, '…'`. */
const RUBY_SET = /^\s*set :$/;
const BRACKET_BEFORE_STRING = /[({]$/;
const BRACKET_BEFORE_SYMBOL = /\{$|\(:$/;
const BRACKET_OF_CALL = /[\w!>]\($/;
/** The end of the call, a named argument, or a flag's description. */
const PAIR_END = /(?:>>)?\s{0,200}(?:,\s{0,200})?[)}]|, ["'][^"' ]{0,40} |, (?:true|false|\w{1,40}=)/y;
const IDENTIFIER = /^[\w.-]+$/;
const SHORT_FIELD_NAME = /^[a-z_]{1,8}$/;

const IN_CALL_WITHOUT_STRINGS = /\w\([^()"']*$/;
const COMMA_BEFORE_LAST_STRING = /, ?(?=(["'])[^\s"']{1,200}\1\))/y;
const BRACKET_OF_CALL_FOR_KEY = /\((?="[^"]*", for\w+: "[^"]*"$)/;
const TYPING_CALL =
  /[\]"'):/i ]{0,6}(?:\s{0,80}(?:\.(?:type|fill|send_?keys|set_?value|set)\(|(?:\w+\.sendline\(|send (?:-- )?))|, with: |(?<=\]["']), |\.perform\(\w+Text\()/iy;
const IN_FIRST_CELL = /^\|[\w *`]*$/;
const BAR_BETWEEN_CELLS = /[*` ]{0,80}\|[` ]{1,80}/y;
const WORD_OF_LAST_CELL = /[^\s|`]{1,200}(?=[` ]*\|\r?$)/my;

export function pairedWith(text: Text, mention: Mention): Range[] {
  if (!mention.isSecret) return [];
  const finders = [elementText, secondArgument, lastArgument, firstArgument, typedText, nextCell];
  return finders.flatMap((find) => find(text, mention));
}

/** `<password>…</password>` and `<entry key="password">…</entry>` */
function elementText(text: Text, { before, end }: Mention): Range[] {
  const namesElement = START_OF_TAG.test(before) || (NAME_FIELD.test(before) && IN_DATA_TAG.test(before));
  const restOfTag = namesElement && matchAt(REST_OF_TAG, text.all, end)?.[0];
  return restOfTag ? secretIn(text, literalAt(text, end + restOfTag.length, ELEMENT_TEXT)) : [];
}

/** `define('PASSWORD', '…')` and `{password, "…"}`, but not a list of names. */
function secondArgument(text: Text, { before, end, isQuoted, name, openQuote, lineIndex }: Mention): Range[] {
  const opening = (before.trim() || (text.lines[lineIndex - 1]?.text ?? '')).slice(-2);
  const followsType = isQuoted && GRADLE_TYPE.test(before);
  const isRubySet = !isQuoted && RUBY_SET.test(before);
  const bracket = isQuoted ? BRACKET_BEFORE_STRING : BRACKET_BEFORE_SYMBOL;
  const followsBracket = bracket.test(opening) && !openQuote && !name.startsWith('-');
  if (!followsType && !isRubySet && !followsBracket) return [];

  const comma = matchAt(COMMA_BEFORE_VALUE, text.all, end)?.[0];
  const second = comma && quotedAt(text, end + comma.length);
  if (!second || !(isRubySet || matchAt(PAIR_END, text.all, second.next))) return [];
  const { value } = second;
  const isAnotherName = IDENTIFIER.test(value) && !looksLikePassword(value) && kindOfName(value) !== 'ordinary';
  // A tuple that is no call, such as ("password", "email"), lists fields.
  const isAnotherField = isQuoted && !BRACKET_OF_CALL.test(opening) && SHORT_FIELD_NAME.test(value);
  return isAnotherName || isAnotherField ? [] : secretIn(text, second);
}

/** `strcmp(password, "…")` and `put(Keys.PASSWORD, "…")`: a word that ends the call, after the secret's variable. */
function lastArgument(text: Text, { name, before, end, isQuoted, openQuote }: Mention): Range[] {
  const isArgument = !isQuoted && !openQuote && IN_CALL_WITHOUT_STRINGS.test(before) && !/token$/i.test(name);
  const gap = isArgument && matchAt(COMMA_BEFORE_LAST_STRING, text.all, end)?.[0];
  const literal = gap ? quotedAt(text, end + gap.length) : undefined;
  return literal && !NAME_HINT.test(literal.value) && !ADDRESS_OR_ALGORITHM.test(literal.value)
    ? secretIn(text, literal)
    : [];
}

/** `setValue("…", forKey: "password")`, where the value comes before the name. */
function firstArgument(text: Text, { line, end, isQuoted }: Mention): Range[] {
  const start = Math.max(line.start, end - 300);
  const call = isQuoted && BRACKET_OF_CALL_FOR_KEY.exec(text.all.slice(start, end));
  return call ? secretIn(text, quotedAt(text, start + call.index + 1)) : [];
}

/** What a script types into a secret's field or at its prompt: `get('#password').type('…')`. */
function typedText(text: Text, { end }: Mention): Range[] {
  const call = matchAt(TYPING_CALL, text.all, end)?.[0];
  return call ? secretIn(text, quotedAt(text, end + call.length)) : [];
}

/** `| Password | … |`, the row of a table of settings. */
function nextCell(text: Text, { before, end }: Mention): Range[] {
  const bar = IN_FIRST_CELL.test(before) && matchAt(BAR_BETWEEN_CELLS, text.all, end)?.[0];
  return bar ? secretIn(text, bareAt(text, end + bar.length, WORD_OF_LAST_CELL)) : [];
}
