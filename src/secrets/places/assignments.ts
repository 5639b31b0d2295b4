// A value that follows its name: after an operator, as a directive's argument, or as a default.
import { expressionAt, expressionsAt } from '../expressions.ts';
import { bareAt, type Literal, looksChosen, quotedAt, secretIn } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { namesSeveral } from '../names.ts';
import { endOf, matchAt, type Range, skip, type Text } from '../text.ts';
import { argumentOf } from './directives.ts';

/** What may stand between a name and its operator: brackets, emphasis, a property's accessors and a type. */
const AFTER_NAME =
  /(?:[\])]|, set\w{1,40}\]|\[\w{0,20}\]|\*\*| \{ get;[ \w;]{0,20}\})?(?:[?!]?: ?[A-Za-z&][\w.<>[\]|?&' ]{0,40}?(?= =)| (?:[Ss]tring|\[\]byte|As String|(?:VAR)?CHAR2?\(\d+\))(?= :?=))?/y;
const OPERATOR =
  /[ \t]{0,80}(?:[!=]==?|(?::|\?|\+|\|\||\?\?)?=>?|<?<-|->(?= )|by lazy|:-(?=\S)|:(?!:)(?:\*\*)?| to(?= ["']))[ \t]{0,80}/y;
const CONVERSION = /^[^(]{0,60}(?:str(?:ing)?|bytes?|secret|from|code|of|some|atob)!?\(/i;
const FALLBACK =
  /(?! in )[^\n;,]{0,80}?(?:\|\||\?\?|\?:| or |\) \{|\| default |(?:unwrap_or\w*|[oO]rElse)\((?:\|_?\|)?|\b(?:envD|d)efault(?:_?[vV]alue)?(?: ?[=:]|\()) ?/y;
const OPTION_DEFAULT = /[^)]{0,200}?\bdefault(?:_value|Value)?(?: ?[=:]|\() ?/y;
const SCHEME = /^(?:Bearer|Basic|Token|Digest|Api-?Key|Bot|SSWS|OAuth) +/i;
/** Nothing but the marks of a list, a comment or a declaration comes before the name. */
const STARTS_LINE = /^[\s#;/*>-]*(?:(?:export|set|ENV|ARG) )?(?:\S*[/:])?$/;
const EXPRESSION = /[,;({[]$|^[$@*&!]?[A-Za-z_$][\w$]*(?:(?:\??\.|::|->)[\w$]*[A-Za-z_])*(?:[([<].*[)\]>])?[)}]*$/;

const REST_OF_LINE = /.{1,8000}/y;
const YAML_VALUE = /(?![|>][-+\d]*\s|[*!#[]|\{\s|\{\w+:)(?:(?! #).){1,8000}/y;
const YAML_PROPERTIES = /(?:(?:&[\w-]+|!!\w+|!unsafe)(?: +|$)){1,2}/my;

export function assignedTo(text: Text, mention: Mention): Range[] {
  const afterName = skip(AFTER_NAME, text.all, mention.end);
  // In a list of settings, the `>` or `=` after a `=` starts the value.
  const isSetting = text.syntax === 'config' || (mention.openQuote !== '' && mention.before.endsWith(';'));
  const operator =
    isSetting && /^=\S\S/.test(text.all.slice(afterName, afterName + 3))
      ? '='
      : matchAt(OPERATOR, text.all, afterName)?.[0];
  // In `x ? password : "none"` the colon gives nothing to the name.
  const isChoice = operator?.startsWith(' :') && /\? \S*$/.test(mention.before);
  // Nor does what opens the body of `def log_in(password):`, `(password) =>` or `if password:`.
  const opensBlock =
    (/^\s*(?::(?!=)|=>)/.test(operator ?? '') && text.all[afterName - 1] === ')') ||
    (operator?.trim() === ':' &&
      afterName + 1 >= endOf(mention.line) &&
      /^\s*(?:class|(?:el)?if|while|for) [^{"']*$/.test(mention.before));
  const isAssigned = operator && !isChoice && !opensBlock;
  const values = isAssigned ? valuesAfter(text, mention, operator, afterName + operator.length) : [];
  if (!mention.isSecret) {
    return values
      .filter(({ value, quote }) => quote && looksChosen(value) && !/key/i.test(mention.name))
      .flatMap((value) => secretIn(text, value));
  }
  const fallback = matchAt(mention.name.startsWith('-') ? OPTION_DEFAULT : FALLBACK, text.all, mention.end)?.[0];
  return [
    ...values,
    isAssigned ? undefined : argumentOf(text, mention),
    fallback && (!mention.openQuote || mention.openQuote === '`')
      ? quotedAt(text, mention.end + fallback.length)
      : undefined,
  ].flatMap((literal) => secretIn(text, literal && withoutScheme(literal)));
}

function valuesAfter(text: Text, mention: Mention, operator: string, position: number): Literal[] {
  const { name, openQuote, isQuoted } = mention;
  // A parser compares its tokens with literals all the time.
  if (/[!=]=/.test(operator) && /^tokens?$|\.token$/i.test(name)) return [];
  // The string ends here, as in "Password: ", unless it is the value that is quoted again.
  if (openQuote && text.all[position] === openQuote && !isQuoted) return [];
  const start = text.syntax === 'yaml' ? skip(YAML_PROPERTIES, text.all, position) : position;
  const quoted = quotedAt(text, start);
  const bare = quoted ? undefined : bareValue(text, mention, operator, start);
  if (openQuote) return [quoted ?? bare ?? []].flat();
  // In `USER, PASSWORD = "…", "…"`, the name's own position counts.
  const earlierNames =
    /^\s*(?:[\w$]+, )+$/.test(mention.before) && operator === ' = ' ? mention.before.split(',').length - 1 : 0;
  const expression = earlierNames > 0 ? expressionsAt(text, start)[earlierNames] : expressionAt(text, start);
  // A token is mostly made from other things, such as a user's name.
  const isMade =
    (!mention.isSecret || /(token|auth|cred\w*)s?$/i.test(name)) && !CONVERSION.test(expression?.code ?? '');
  const operands = (expression?.operands ?? []).filter(
    ({ isArgument, isEntry }) => !(isArgument && isMade) && (!isEntry || (mention.isSecret && namesSeveral(name))),
  );
  return bare ? [bare, ...operands] : operands;
}

function bareValue(text: Text, mention: Mention, operator: string, position: number): Literal | undefined {
  const { name, before, openQuote, inComment, line } = mention;
  const read = (pattern?: RegExp): Literal | undefined => bareAt(text, position, pattern);
  const startsLine = STARTS_LINE.test(before) && !openQuote;
  const isCode = text.syntax === 'code' && !openQuote && !inComment;
  if (!/^\s*(?:[:?+]?=|:-|:(?:\*\*)?)\s*$/.test(operator)) return undefined;
  if (/\$\{$/.test(before)) return read(/(?![?+])[^}\n]{1,500}/y);
  if (operator === ':-') return undefined;
  if (startsLine && !inComment) {
    if (text.syntax === 'config') return read(REST_OF_LINE);
    if (text.syntax === 'yaml' && operator.includes(':')) return read(YAML_VALUE);
  }
  if (operator === '=' && !isCode) {
    if (/[?&]$/.test(before)) return read(/[^\s"'`&#<\\]{1,2000}/y);
    if (/=[^;]*; ?[\w ]*$/.test(before) && text.syntax !== 'shell')
      return read(/\{[^\n}]{1,500}\}(?=[;"'])|(?:(?!<\/)[^\n"'`;]){1,2000}/y);
    const isKeywordArgument = !openQuote && text.syntax === 'prose' && /[(,] ?$/.test(before);
    if (!isKeywordArgument && (text.syntax !== 'prose' || !/\.\w+$/.test(name) || !/[([]/.test(read()?.value ?? '')))
      return read(/(?:(?!\\n|[;&]\w+=|;\s)[^\s"'`]){1,2000}/y);
  }
  if (text.syntax === 'shell' && startsLine && operator.includes('=')) return read(REST_OF_LINE);
  if (text.syntax === 'yaml' && /[{,] ?$/.test(before) && !openQuote) return read(/[^\n,{}]{1,500}/y);
  const isHeader = /^(x-|private-|proxy-|api-)|^authorization$/i.test(name) && operator === ': ' && !isCode;
  if (isHeader) return read(/(?:[A-Z][\w-]{2,8} +)?[^\s"'`\\]{1,4000}(?=["'`\\]|\r?$)/my);

  // Here a word may be a variable, a type or the start of a sentence.
  const word = read();
  if (!word) return undefined;
  const endsLine = word.next >= endOf(line);
  const isPlain = /^\w+$/.test(word.value);
  if (isCode)
    return startsLine &&
      endsLine &&
      looksChosen(word.value) &&
      /^\w*\d$/.test(word.value) &&
      !/^(u?int|float|[iuf])\d|[a-z][A-Z]\w*(32|64|256)$/.test(word.value)
      ? word
      : undefined;
  if (!isPlain && EXPRESSION.test(word.value)) return undefined;
  const isAlone =
    endsLine &&
    !openQuote &&
    (operator.includes(':') || text.syntax !== 'code') &&
    !/pass|token|secret|key/i.test(word.value);
  return isAlone || looksChosen(word.value) ? word : undefined;
}

/** An authorization header's scheme is no secret. */
function withoutScheme(literal: Literal): Literal {
  const length = SCHEME.exec(literal.value)?.[0].length ?? 0;
  return { ...literal, value: literal.value.slice(length), range: [literal.range[0] + length, literal.range[1]] };
}
