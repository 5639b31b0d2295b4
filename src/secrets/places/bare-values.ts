// Whether the unquoted text after a secret's name and its operator is a value, and where that value ends.
import { bareAt, type Literal } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { looksLikePassword } from '../randomness.ts';
import { endOf, type Text } from '../text.ts';

const ASSIGNMENT_OPERATOR = /^\s*(?:[:?+]?=|:-|:(?:\*\*)?)\s*$/;

// What the line has before the name.
/** Nothing but the marks of a list, a comment or a declaration. */
const START_OF_LINE = /^[\s#;/*>-]*(?:(?:export|set|ENV|ARG) )?(?:\S*[/:])?$/;
const IN_QUERY_STRING = /[?&]$/;
const IN_CONNECTION_STRING = /=[^;]*; ?[\w ]*$/;
const IN_ARGUMENT_LIST = /[(,] ?$/;
const IN_YAML_BRACES = /[{,] ?$/;

// How far a value reaches.
const REST_OF_LINE = /.{1,8000}/y;
const SHELL_DEFAULT_VALUE = /(?![?+])[^}\n]{1,500}/y;
const YAML_VALUE = /(?![|>][-+\d]*\s|[*!#[]|\{\s|\{\w+:)(?:(?! #).){1,8000}/y;
const YAML_VALUE_IN_BRACES = /[^\n,{}]{1,500}/y;
const QUERY_VALUE = /[^\s"'`&#<\\]{1,2000}/y;
const CONNECTION_STRING_VALUE = /\{[^\n}]{1,500}\}(?=[;"'])|(?:(?!<\/)[^\n"'`;]){1,2000}/y;
const SETTING_VALUE = /(?:(?!\\n|[;&]\w+=|;\s)[^\s"'`]){1,2000}/y;
const HEADER_VALUE = /(?:[A-Z][\w-]{2,8} +)?[^\s"'`\\]{1,4000}(?=["'`\\]|\r?$)/my;

const HEADER_NAME = /^(x-|private-|proxy-|api-)|^authorization$/i;
const PROPERTY_NAME = /\.\w+$/;
const CALL_OR_SUBSCRIPT = /[([]/;
const EXPRESSION = /[,;({[]$|^[$@*&!]?[A-Za-z_$][\w$]*(?:(?:\??\.|::|->)[\w$]*[A-Za-z_])*(?:[([<].*[)\]>])?[)}]*$/;
const PLAIN_WORD = /^\w+$/;
const WORD_ENDING_IN_DIGIT = /^\w*\d$/;
const NUMERIC_TYPE = /^(u?int|float|[iuf])\d|[a-z][A-Z]\w*(32|64|256)$/;
const WORD_FOR_SECRET = /pass|token|secret|key/i;

export function bareValueAt(text: Text, mention: Mention, operator: string, position: number): Literal | undefined {
  if (!ASSIGNMENT_OPERATOR.test(operator)) return undefined;
  if (mention.before.endsWith('${')) return bareAt(text, position, SHELL_DEFAULT_VALUE);
  if (operator === ':-') return undefined;
  const pattern = valuePattern(text, mention, operator, position);
  if (pattern) return bareAt(text, position, pattern);
  const word = bareAt(text, position);
  return word && isValue(text, mention, operator, word) ? word : undefined;
}

const startsLine = ({ before, openQuote }: Mention): boolean => START_OF_LINE.test(before) && !openQuote;
const isInCode = ({ syntax }: Text, { openQuote, inComment }: Mention): boolean =>
  syntax === 'code' && !openQuote && !inComment;

/** The pattern of the value, in the places where whatever follows the operator is a value. */
function valuePattern(text: Text, mention: Mention, operator: string, position: number): RegExp | undefined {
  const { syntax } = text;
  const { name, before, openQuote, inComment } = mention;
  if (startsLine(mention) && !inComment) {
    if (syntax === 'config') return REST_OF_LINE;
    if (syntax === 'yaml' && operator.includes(':')) return YAML_VALUE;
  }
  if (isInCode(text, mention)) return undefined;
  if (operator === '=') {
    if (IN_QUERY_STRING.test(before)) return QUERY_VALUE;
    if (IN_CONNECTION_STRING.test(before) && syntax !== 'shell') return CONNECTION_STRING_VALUE;
    if (!isCodeInProse(text, mention, position)) return SETTING_VALUE;
  }
  if (syntax === 'shell' && startsLine(mention) && operator.includes('=')) return REST_OF_LINE;
  if (syntax === 'yaml' && IN_YAML_BRACES.test(before) && !openQuote) return YAML_VALUE_IN_BRACES;
  return HEADER_NAME.test(name) && operator === ': ' ? HEADER_VALUE : undefined;
}

/** `connect(password=variable)` and `self.password=read()` in a document. */
function isCodeInProse(text: Text, { name, before, openQuote }: Mention, position: number): boolean {
  if (text.syntax !== 'prose') return false;
  if (!openQuote && IN_ARGUMENT_LIST.test(before)) return true;
  return PROPERTY_NAME.test(name) && CALL_OR_SUBSCRIPT.test(bareAt(text, position)?.value ?? '');
}

/** Judges a word in a place that may as well hold a variable, a type or the start of a sentence. */
function isValue(text: Text, mention: Mention, operator: string, { value, next }: Literal): boolean {
  const endsLine = next >= endOf(mention.line);
  if (isInCode(text, mention)) {
    const fillsLine = startsLine(mention) && endsLine;
    return fillsLine && looksLikePassword(value) && WORD_ENDING_IN_DIGIT.test(value) && !NUMERIC_TYPE.test(value);
  }
  if (!PLAIN_WORD.test(value) && EXPRESSION.test(value)) return false;
  const mayBeCommentedCode = text.syntax === 'code' && !operator.includes(':');
  const isAlone = endsLine && !mention.openQuote && !mayBeCommentedCode && !WORD_FOR_SECRET.test(value);
  return isAlone || looksLikePassword(value);
}
