// A value that follows its name: after an operator, as a directive's argument, or as a default.
import { expressionAt, expressionsAt } from '../expressions.ts';
import { type Literal, quotedAt } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { namesSeveralSecrets } from '../names.ts';
import { secretIn } from '../placeholders.ts';
import { looksLikePassword } from '../randomness.ts';
import { endOf, matchAt, type Range, skip, type Text } from '../text.ts';
import { bareValueAt } from './bare-values.ts';
import { argumentOf } from './directives.ts';

/** What may stand between a name and its operator: brackets, emphasis, a property's accessors and a type. */
const AFTER_NAME =
  /(?:[\])]|, set\w{1,40}\]|\[\w{0,20}\]|\*\*| \{ get;[ \w;]{0,20}\})?(?:[?!]?: ?[A-Za-z&][\w.<>[\]|?&' ]{0,40}?(?= =)| (?:[Ss]tring|\[\]byte|As String|(?:VAR)?CHAR2?\(\d+\))(?= :?=))?/y;
const OPERATOR =
  /[ \t]{0,80}(?:[!=]==?|(?::|\?|\+|\|\||\?\?)?=>?|<?<-|->(?= )|by lazy|:-(?=\S)|:(?!:)(?:\*\*)?| to(?= ["']))[ \t]{0,80}/y;
/** A call such as `Buffer.from(…)`, whose result is its argument in another form. */
const CONVERSION = /^[^(]{0,60}(?:str(?:ing)?|bytes?|secret|from|code|of|some|atob)!?\(/i;
/** From a name up to its fallback value, as in `env.PASSWORD || …` and `.unwrap_or(…)`. */
const FALLBACK =
  /(?! in )[^\n;,]{0,80}?(?:\|\||\?\?|\?:| or |\) \{|\| default |(?:unwrap_or\w*|[oO]rElse)\((?:\|_?\|)?|\b(?:envD|d)efault(?:_?[vV]alue)?(?: ?[=:]|\()) ?/y;
/** From the name of an option up to its default, as in `add_argument("--token", default=…)`. */
const OPTION_DEFAULT = /[^)]{0,200}?\bdefault(?:_value|Value)?(?: ?[=:]|\() ?/y;
const AUTHORIZATION_SCHEME = /^(?:Bearer|Basic|Token|Digest|Api-?Key|Bot|SSWS|OAuth) +/i;
const YAML_ANCHOR_OR_TAG = /(?:(?:&[\w-]+|!!\w+|!unsafe)(?: +|$)){1,2}/my;
const EQUALS_SIGN_AND_VALUE = /^=\S\S/;
const FIRST_BRANCH_OF_CONDITION = /\? \S*$/;
const BODY_OPERATOR = /^\s*(?::(?!=)|=>)/;
const PYTHON_BLOCK_HEAD = /^\s*(?:class|(?:el)?if|while|for) [^{"']*$/;
const COMPARISON = /[!=]=/;
const PARSER_TOKEN = /^tokens?$|\.token$/i;
const LIST_OF_NAMES = /^\s*(?:[\w$]+, )+$/;
const NAME_OF_DERIVED_SECRET = /(token|auth|cred\w*)s?$/i;

export function assignedTo(text: Text, mention: Mention): Range[] {
  const afterName = skip(AFTER_NAME, text.all, mention.end);
  const operator = operatorAt(text, mention, afterName);
  const values = operator ? valuesAfter(text, mention, operator, afterName + operator.length) : [];
  if (!mention.isSecret) {
    return values
      .filter(({ value, quote }) => quote && looksLikePassword(value) && !/key/i.test(mention.name))
      .flatMap((value) => secretIn(text, value));
  }
  const literals = [...values, operator ? undefined : argumentOf(text, mention), defaultOf(text, mention)];
  return literals.flatMap((literal) => secretIn(text, literal && withoutScheme(literal)));
}

/** The operator, with the spaces around it, that assigns a value to the name or compares the name with a value. */
function operatorAt({ all, syntax }: Text, { before, openQuote, line }: Mention, position: number): string | undefined {
  // In a config file or a connection string, a `>` or `=` after the `=` is the value's first character.
  const isSetting = syntax === 'config' || (openQuote !== '' && before.endsWith(';'));
  if (isSetting && EQUALS_SIGN_AND_VALUE.test(all.slice(position, position + 3))) return '=';
  const operator = matchAt(OPERATOR, all, position)?.[0];
  if (!operator) return undefined;
  // Nothing is assigned in `x ? password : "none"`, `def log_in(password):`, `(password) =>` or `if password:`.
  const isChoice = operator.startsWith(' :') && FIRST_BRANCH_OF_CONDITION.test(before);
  const opensFunction = BODY_OPERATOR.test(operator) && all[position - 1] === ')';
  const opensBlock = operator.trim() === ':' && position + 1 >= endOf(line) && PYTHON_BLOCK_HEAD.test(before);
  return isChoice || opensFunction || opensBlock ? undefined : operator;
}

function defaultOf(text: Text, { name, end, openQuote }: Mention): Literal | undefined {
  // A template literal may hold code, but other strings do not.
  if (openQuote && openQuote !== '`') return undefined;
  const upToValue = matchAt(name.startsWith('-') ? OPTION_DEFAULT : FALLBACK, text.all, end)?.[0];
  return upToValue ? quotedAt(text, end + upToValue.length) : undefined;
}

function valuesAfter(text: Text, mention: Mention, operator: string, position: number): Literal[] {
  const { name, openQuote, isQuoted } = mention;
  // A parser compares its tokens with literals all the time.
  if (COMPARISON.test(operator) && PARSER_TOKEN.test(name)) return [];
  // This quote closes the string that the name is in, as in "Password: ".
  if (openQuote && text.all[position] === openQuote && !isQuoted) return [];
  const start = text.syntax === 'yaml' ? skip(YAML_ANCHOR_OR_TAG, text.all, position) : position;
  const quoted = quotedAt(text, start);
  if (quoted && openQuote) return [quoted];
  const bare = quoted ? undefined : bareValueAt(text, mention, operator, start);
  const strings = openQuote ? [] : stringsOfExpression(text, mention, operator, start);
  return bare ? [bare, ...strings] : strings;
}

function stringsOfExpression(text: Text, mention: Mention, operator: string, start: number): Literal[] {
  const { name, before, isSecret } = mention;
  // In `USER, PASSWORD = "…", "…"`, the second name gets the second value.
  const earlierNames = LIST_OF_NAMES.test(before) && operator === ' = ' ? before.split(',').length - 1 : 0;
  const expression = earlierNames > 0 ? expressionsAt(text, start)[earlierNames] : expressionAt(text, start);
  if (!expression) return [];
  // A token that a call returns is usually derived from arguments that are not secret, such as a user's name.
  const isDerived = (!isSecret || NAME_OF_DERIVED_SECRET.test(name)) && !CONVERSION.test(expression.code);
  const isTableOfSecrets = isSecret && namesSeveralSecrets(name);
  return expression.operands.filter(
    ({ isArgument, isEntry }) => !(isArgument && isDerived) && (!isEntry || isTableOfSecrets),
  );
}

/** An authorization header's scheme is no secret. */
function withoutScheme(literal: Literal): Literal {
  const length = AUTHORIZATION_SCHEME.exec(literal.value)?.[0].length ?? 0;
  return { ...literal, value: literal.value.slice(length), range: [literal.range[0] + length, literal.range[1]] };
}
