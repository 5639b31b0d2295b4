// A value that follows its name: after an operator, as a directive's argument, or as a default.
import { bareAt, type Literal, literalAt, looksChosen, looksRandom, quotedAt, secretIn } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { NAME_HINT } from '../names.ts';
import { endOf, matchAt, type Range, skip, type Text } from '../text.ts';

/** What may stand between a name and its operator: brackets, emphasis, a property's accessors and a type. */
const AFTER_NAME =
  /(?:[\])]|, set\w{1,40}\]|\[\w{0,20}\]|\*\*| \{ get;[ \w;]{0,20}\})?(?:[?!]?: ?[A-Za-z&][\w.<>[\]|?&' ]{0,40}?(?= =)| (?:[Ss]tring|\[\]byte|As String|(?:VAR)?CHAR2?\(\d+\))(?= :?=))?/y;
const OPERATOR =
  /[ \t]{0,80}(?:[!=]==?|(?::|\?|\+|\|\||\?\?)?=>?|<?<-|->(?= )|by lazy|:-(?=\S)|:(?!:)(?:\*\*)?| to(?= ["']))[ \t]{0,80}/y;
/** Brackets, line breaks and conversions, through which a literal still reaches the name. */
const WRAPPERS =
  /(?:\s{1,200}|\[\]byte\(|[([{&]|\\\r?\n|new |(?:[\w.:]{0,30}(?:[Ss]tr(?:ing)?|[Bb]ytes|Secret|[Ff]rom|[dD]ecode|[eE]ncode|\.of|Of|Some|atob|crypt|md5|MD5|_T|TEXT)!?\()){1,6}/y;
const CONVERSION = /(?:await |new )?[\w.:$>-]{2,80}\(/y;
const LOOK_UP =
  /get|env|fetch|read|load|open|find|query|select|input|prompt|ask|param|require|import|field|column|path|file|text|random|generate/i;
const MOST_ITEMS = 50;
const FALLBACK =
  /(?! in )[^\n;,]{0,80}?(?:\|\||\?\?|\?:| or |\) \{|(?:unwrap_or\w*|[oO]rElse)\((?:\|_?\|)?|\b(?:envD|d)efault(?:_?[vV]alue)?(?: ?[=:]|\()) ?/y;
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
  // Nor does the colon that ends `def log_in(password):` or `class Secret:`.
  const opensBlock =
    operator?.startsWith(':') && (text.all[afterName - 1] === ')' || /^\s*class /.test(mention.before));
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
  const inner = openQuote ? start : skip(WRAPPERS, text.all, start);
  const opening = text.all.slice(start, inner);
  const first = quotedAt(text, inner);
  const isKey = first && /[[{\n]/.test(opening) && matchAt(/ ?(?::|=>)/y, text.all, first.next);
  // In `USER, PASSWORD = "…", "…"`, the name's own position counts.
  const earlierNames =
    /^\s*(?:[\w$]+, )+$/.test(mention.before) && operator === ' = ' ? mention.before.split(',').length - 1 : 0;
  if (first && earlierNames > 0) return itemsFrom(text, first).slice(earlierNames, earlierNames + 1);
  if (first && !isKey)
    return /[[{]/.test(opening) && /s$/i.test(name)
      ? itemsFrom(text, first)
      : itemsFrom(text, first, opening.includes('(') ? /\s{0,200}\+?\s{0,200}/y : / ?[+.]\s{1,200}/y);
  // Any other call is taken to convert its one literal, unless that names where the secret is kept.
  const call = /token|auth|cred/i.test(name) || openQuote ? undefined : matchAt(CONVERSION, text.all, start)?.[0];
  const argument = call && !LOOK_UP.test(call) ? quotedAt(text, start + call.length) : undefined;
  if (argument && text.all[argument.next] === ')' && !NAME_HINT.test(argument.value)) return [argument];
  const bare = bareValue(text, mention, operator, start);
  return bare ? [bare] : [];
}

/** Strings in a row: the items of a list, or the parts of one long value. */
function itemsFrom(text: Text, first: Literal, between = /\s{0,200},\s{0,200}/y): Literal[] {
  const items: Literal[] = [];
  for (let item: Literal | undefined = first; item && items.length < MOST_ITEMS; ) {
    items.push(item);
    item = quotedAt(text, skip(between, text.all, item.next));
  }
  return items;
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
    if (/=[^;]*; ?[\w ]*$/.test(before) && text.syntax !== 'shell') return read(/(?:(?!<\/)[^\n"'`;]){1,2000}/y);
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

/** Words that come before the name in a directive: a keyword that defines or sets it. */
const DIRECTIVE =
  /^\s*(?:(?:ENV|setenv|SetEnv|setx?(?: -\w+)*|\w*_(?:param|header)|(?:\S+ ){1,4}(?:set|add))\s+(?:\S+:)?)?$/;
const GAP = /[ \t]{1,80}(?:\\\r?\n\s{0,80})?/y;
/** The next word of a command line, also one that is written as a list. */
const NEXT_ARGUMENT = /,[ \t]{0,80}(?=["'])|,?\r?\n[ \t]{0,80}(?:- +|(?=["']))|[ \t]{1,80}(?:\\\r?\n\s{0,80})?/y;

/** The value of a directive or an option, which no operator announces. */
function argumentOf(text: Text, mention: Mention): Literal | undefined {
  const { name, end, before, isQuoted, openQuote, inComment, line } = mention;
  const isOption = name.startsWith('-');
  const start = skip(isOption ? NEXT_ARGUMENT : GAP, text.all, end);
  if (/^\$\{$/.test(before)) return literalAt(text, skip(/\} {2,80}/y, text.all, end), /(?<= ).+/y);
  if (text.all[end] === '{' && text.syntax === 'code') return quotedAt(text, end + 1);
  if (start === end) return undefined;
  const isSentence = text.syntax === 'prose' || inComment || openQuote !== '';
  const quoted = text.all[start] === openQuote ? undefined : quotedAt(text, start);
  if (isOption) {
    const value = quoted ?? (isQuoted ? undefined : bareAt(text, start));
    // Where options are declared or explained, what follows one is its description.
    const isExplained = isQuoted
      ? /\s/.test(value?.value ?? '') || /\($|\(['"]-\w['"], $/.test(before)
      : !quoted && /^[\s#/*]*(-\w,? )?$/.test(before) && isSentence;
    return isExplained || /^-|^[A-Z_]+$/.test(value?.value ?? '') ? undefined : value;
  }
  if (isSentence) {
    const value = literalAt(text, skip(/(?:is|was|to) /y, text.all, start), /[^\s"'`]{0,200}[^\s"'`.,;:)]/y);
    if (!value || text.all[start] === openQuote) return undefined;
    const isKeyword = /^[A-Z_]+$/.test(name) && value.quote === "'";
    const isPassword = /pass(word|phrase)$/i.test(name);
    const isShown =
      value.quote !== '' && isPassword && !/^[:@]|[_.(=]/.test(value.value.replace(/.*\d.*/, '')) && !openQuote;
    return isKeyword || isShown || (isPassword ? looksChosen(value.value) : looksRandom(value.value))
      ? value
      : undefined;
  }
  // A call without brackets, as in `ldap.auth "user", "…"`, gives the secret last.
  if (quoted) return isQuoted && text.syntax === 'code' ? undefined : itemsFrom(text, quoted, /, ?/y).at(-1);
  if (text.syntax === 'code') return undefined;
  if (DIRECTIVE.test(before) && text.syntax !== 'yaml') {
    const isCommand = text.syntax === 'shell' && before.trim() === '';
    return isCommand ? undefined : bareAt(text, start, /(?![{(]\s)\S{1,2000}?(?=;?[ \t]{0,80}(?: #|\r?$))/my);
  }
  // Devices put the kind of encoding before the value, as in `secret 0 …`.
  const word = bareAt(text, skip(/\d /y, text.all, start));
  return word && text.syntax === 'config' && word.next >= endOf(line) ? word : undefined;
}

/** An authorization header's scheme is no secret. */
function withoutScheme(literal: Literal): Literal {
  const length = SCHEME.exec(literal.value)?.[0].length ?? 0;
  return { ...literal, value: literal.value.slice(length), range: [literal.range[0] + length, literal.range[1]] };
}
