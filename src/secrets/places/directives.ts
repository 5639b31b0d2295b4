// A value that follows its name with no operator between them.
import { expressionsAt } from '../expressions.ts';
import { bareAt, type Literal, literalAt, quotedAt } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { looksLikePassword, looksRandom } from '../randomness.ts';
import { endOf, skip, type Text } from '../text.ts';

/** What a directive's line has before the name: nothing, or a keyword such as `ENV` or `set`. */
const START_OF_DIRECTIVE =
  /^\s*(?:(?:ENV|setenv|SetEnv|setx?(?: -\w+)*|\w*_(?:param|header)|(?:\S+ ){1,4}(?:set|add))\s+(?:\S+:)?)?$/;
/** A directive's value, up to a comment or a closing semicolon. It does not match a block, or a PAM module's line. */
const REST_OF_DIRECTIVE = /(?![{(]\s|.{0,80} pam_).{1,2000}?(?=;?[ \t]{0,80}(?: #|\r?$))/my;
const GAP = /[ \t]{1,80}(?:\\\r?\n\s{0,80})?/y;
/** What separates two words of a command line, which may be written as a list of strings. */
const ARGUMENT_GAP = /,[ \t]{0,80}(?=["'])|,?\r?\n[ \t]{0,80}(?:- +|(?=["']))|[ \t]{1,80}(?:\\\r?\n\s{0,80})?/y;
const PASSWORD_NAME = /pass(word|phrase)$/i;
/** Robot Framework defines a variable as `${NAME}`, two or more spaces, and the value. */
const ROBOT_GAP = /\} {2,80}/y;
const ROBOT_VALUE = /(?<= ).+/y;
/** What comes before an option in a call that declares it, such as `option("-p", "--password", "…")`. */
const START_OF_DECLARATION = /\($|\(['"]-\w['"], $/;
const START_OF_HELP_LINE = /^[\s#/*]*(-\w,? )?$/;
const OPTION_OR_METAVARIABLE = /^-|^[A-Z_]+$/;
const LINKING_WORD = /(?:is|was|to) /y;
const WORD_OF_SENTENCE = /[^\s"'`]{0,200}[^\s"'`.,;:)]/y;
const SQL_KEYWORD = /^[A-Z_]+$/;
const SIGN_OF_CODE = /^[:@]|[_.(=]/;
/** Network devices put the number of an encoding before the value, as in `secret 0 …`. */
const ENCODING_NUMBER = /\d /y;

/** The value that follows a name in a directive, a command line, a sentence or a call without brackets. */
export function argumentOf(text: Text, mention: Mention): Literal | undefined {
  const { name, end, before, isQuoted } = mention;
  if (before === '${') return literalAt(text, skip(ROBOT_GAP, text.all, end), ROBOT_VALUE);
  // C++ initialises a variable as `password{"…"}`.
  if (text.all[end] === '{' && text.syntax === 'code') return quotedAt(text, end + 1);
  const isOption = name.startsWith('-');
  const start = skip(isOption ? ARGUMENT_GAP : GAP, text.all, end);
  if (start === end) return undefined;
  if (isOption) return optionValue(text, mention, start);
  if (isInSentence(text, mention)) return sentenceValue(text, mention, start);
  if (quotedAt(text, start)) return isQuoted && text.syntax === 'code' ? undefined : lastStringArgument(text, start);
  return text.syntax === 'code' ? undefined : directiveValue(text, mention, start);
}

function isInSentence({ syntax }: Text, { inComment, openQuote }: Mention): boolean {
  return syntax === 'prose' || inComment || openQuote !== '';
}

/** `--password …`. Where an option is declared or explained, the text that follows is its description. */
function optionValue(text: Text, mention: Mention, start: number): Literal | undefined {
  const { before, isQuoted, openQuote } = mention;
  const quoted = text.all[start] === openQuote ? undefined : quotedAt(text, start);
  const literal = isQuoted ? quoted : (quoted ?? bareAt(text, start));
  if (!literal || OPTION_OR_METAVARIABLE.test(literal.value)) return undefined;
  const isDescription = isQuoted
    ? /\s/.test(literal.value) || START_OF_DECLARATION.test(before)
    : !quoted && START_OF_HELP_LINE.test(before) && isInSentence(text, mention);
  return isDescription ? undefined : literal;
}

/** `the password is …`, and SQL's `PASSWORD '…'` inside a string. */
function sentenceValue(text: Text, { name, openQuote }: Mention, start: number): Literal | undefined {
  const literal = literalAt(text, skip(LINKING_WORD, text.all, start), WORD_OF_SENTENCE);
  if (!literal || text.all[start] === openQuote) return undefined;
  const { value, quote } = literal;
  if (SQL_KEYWORD.test(name) && quote === "'") return literal;
  if (!PASSWORD_NAME.test(name)) return looksRandom(value) ? literal : undefined;
  const isCode = SIGN_OF_CODE.test(value.replace(/.*\d.*/, ''));
  const isShown = quote !== '' && !isCode && !openQuote;
  return isShown || looksLikePassword(value) ? literal : undefined;
}

/** A call without brackets, as in `ldap.auth "user", "…"`, gives the secret last. */
function lastStringArgument(text: Text, start: number): Literal | undefined {
  return expressionsAt(text, start)
    .map(({ operands }) => operands[0])
    .findLast((operand) => operand && !operand.isEntry);
}

/** `requirepass …` and `ENV TOKEN …` */
function directiveValue(text: Text, { name, before, line }: Mention, start: number): Literal | undefined {
  if (!START_OF_DIRECTIVE.test(before) || text.syntax === 'yaml') {
    const word = bareAt(text, skip(ENCODING_NUMBER, text.all, start));
    return word && text.syntax === 'config' && word.next >= endOf(line) ? word : undefined;
  }
  const isCommand = text.syntax === 'shell' && before.trim() === '';
  const literal = isCommand ? undefined : bareAt(text, start, REST_OF_DIRECTIVE);
  // After `auth` or `token`, several words are several arguments.
  const mayHaveSpaces = PASSWORD_NAME.test(name) && text.syntax === 'config';
  return literal && (mayHaveSpaces || !/\s/.test(literal.value)) ? literal : undefined;
}
