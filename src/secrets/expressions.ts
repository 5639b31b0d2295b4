// The strings that an expression may evaluate to, in any language with brackets and quotes.
import { type Literal, quotedAt } from './literals.ts';
import { kindOfName } from './names.ts';
import { ADDRESS_OR_ALGORITHM } from './placeholders.ts';
import { matchAt, type Text } from './text.ts';

interface Operand extends Literal {
  /** The string is an argument of a call, which may convert it or use it for something else. */
  isArgument: boolean;
  /** The string is given to a key of its own, as in `{ alice: "…" }`, or lies deeper in a table. */
  isEntry: boolean;
}

interface Expression {
  code: string;
  operands: Operand[];
  /** The position of the comma, bracket or line break that ends the expression. */
  next: number;
}

// An expression is read after each secret's name, and an unclosed bracket would make it run to the end of the text.
// These limits keep the time linear.
const DEEPEST = 5;
const MOST_OUTER_PIECES = 200;
const LONGEST = 20_000;
const MOST_ITEMS = 12;

/** Space with the comments in it, a word, or a sign. */
const PIECE = /\s{1,200}(?:(?:#|\/\/) [^\n]{0,500}\s{0,200}){0,40}|[\w$]{1,200}|[=!]==?|=>|./sy;
/** A function, a block and the rest of a sentence are no part of a value. */
const NOT_PART_OF_VALUE =
  /function\b|(?<=\) ?)=>|(?<=[\w)] )(?<!lazy )\{|(?<=\w):(?!:)[`\s]|(?<=[\w"'] )(?<!\b(?:new|await|try|or|if|else|is|not) )(?!(?:or|if|else|is) )[A-Za-z]/y;
/** A line break with an operator before or after it. */
const CONTINUED_LINE = /(?<=[+.\\|?=:])\s|\s{1,200}(?:[+.?]|\|\|)/y;
/** The name of the function that is called, or of the table that is indexed. */
const NAME_BEFORE_BRACKET = /(?<![\w$.:>-])[\w$.:>-]*(?:[\w$)\]]|\w!)$(?<!vec!)/;
/** A function whose first argument says where to find the value. */
const LOOK_UP_FUNCTION =
  /get(?!bytes)|env|fetch|read|load|open|find|query|select|input|prompt|ask|param|require|import|lookup|config|^\$$/i;
/** A function whose string arguments are not the secret that it returns. */
const UNRELATED_FUNCTION = /field|column|path|file|random|generate|error|join|replace|prefix|suffix|match/i;
const UNCLOSED_QUOTE_OR_SEMICOLON = /^["`;]$/;
const END_OF_ITEM = /^[,=)\]}]$/;
const ENDS_IN_COMPARISON = /[=!]=$/;
const BRANCHES_OF_CONDITION = / (?:\?|else) /y;
const SIGN_AFTER_KEY = /:| ?=/y;
const ENDS_IN_KEY = /(?:[:=]|=>)$/;

export function expressionAt(text: Text, start: number): Expression {
  const operands: Operand[] = [];
  const brackets: number[] = [];
  let position = start;
  for (let outerPieces = 0; outerPieces < MOST_OUTER_PIECES && position < start + LONGEST; ) {
    const string = quotedAt(text, position);
    const piece = string ? text.all.slice(position, string.next) : matchAt(PIECE, text.all, position)?.[0];
    if (!piece || UNCLOSED_QUOTE_OR_SEMICOLON.test(piece) || brackets.length > DEEPEST) break;
    if (brackets.length === 0) {
      if (!string && endsExpression(text, piece, position, start)) break;
      outerPieces++;
    }
    if (string) operands.push(...asOperand(text, string, position, brackets));
    else if (/^[([{]$/.test(piece)) brackets.push(position);
    else if (/^[)\]}]$/.test(piece)) brackets.pop();
    position += piece.length;
  }
  return { code: text.all.slice(start, position).trim(), operands, next: position };
}

/** Whether a piece outside all brackets and strings ends the expression that began at `start`. */
function endsExpression({ all }: Text, piece: string, position: number, start: number): boolean {
  const endsLine = piece.includes('\n') && position > start && !matchAt(CONTINUED_LINE, all, position);
  return endsLine || END_OF_ITEM.test(piece) || matchAt(NOT_PART_OF_VALUE, all, position) !== null;
}

/** Expressions with commas between them, such as the arguments of a call. */
export function expressionsAt(text: Text, start: number): Expression[] {
  let last = expressionAt(text, start);
  const items = [last];
  while (text.all[last.next] === ',' && items.length < MOST_ITEMS) {
    last = expressionAt(text, last.next + 1);
    items.push(last);
  }
  return items.filter(({ code }) => code !== '');
}

/** Leaves out a string that is a key, a subscript, a side of a comparison, or an argument that names something. */
function asOperand({ all }: Text, string: Literal, start: number, brackets: readonly number[]): Operand[] {
  const bracket = brackets.at(-1);
  const upTo = (end: number): string => all.slice(Math.max(0, end - 60), end);
  const before = upTo(start).trimEnd();
  const isCondition = ENDS_IN_COMPARISON.test(before) && matchAt(BRANCHES_OF_CONDITION, all, string.next);
  if (isCondition) return [];
  if (bracket === undefined) return [{ ...string, isArgument: false, isEntry: false }];

  const owner = NAME_BEFORE_BRACKET.exec(upTo(bracket))?.[0];
  const isKey = matchAt(SIGN_AFTER_KEY, all, string.next);
  const isSubscript = owner && all[bracket] === '[';
  if (isKey || isSubscript) return [];
  const isNested = brackets.length > 1 && brackets.some((position) => all[position] !== '(');
  const isEntry = isNested || ENDS_IN_KEY.test(before);
  if (!owner || all[bracket] !== '(') return [{ ...string, isArgument: false, isEntry }];
  const isName = before.endsWith('(') && (LOOK_UP_FUNCTION.test(owner) || kindOfName(string.value) !== 'ordinary');
  if (isName || UNRELATED_FUNCTION.test(owner) || ADDRESS_OR_ALGORITHM.test(string.value)) return [];
  return [{ ...string, isArgument: true, isEntry }];
}
