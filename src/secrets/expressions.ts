// The strings that an expression may evaluate to, in any language with brackets and quotes.
import { type Literal, NOT_A_SECRET, quotedAt } from './literals.ts';
import { kindOfName } from './names.ts';
import { matchAt, type Text } from './text.ts';

export interface Operand extends Literal {
  /** The string is an argument of a call, which may convert it or use it for something else. */
  isArgument: boolean;
  /** The string is given to a key of its own, as in `{ alice: "…" }`, or lies deeper in a table. */
  isEntry: boolean;
}

export interface Expression {
  code: string;
  operands: Operand[];
  /** The position of the comma, bracket or line break that ends the expression. */
  next: number;
}

// An open bracket is one level deeper for every name before it, so these limits also keep the time linear.
const DEEPEST = 5;
const MOST_OUTER_PIECES = 200;
const LONGEST = 20_000;
const MOST_ITEMS = 12;

/** Space with the comments in it, a word, or a sign. */
const PIECE = /\s{1,200}(?:(?:#|\/\/) [^\n]{0,500}\s{0,200}){0,40}|[\w$]{1,200}|[=!]==?|=>|./sy;
/** A function, a block and the rest of a sentence are no part of a value. */
const NO_VALUE =
  /function\b|(?<=\) ?)=>|(?<=[\w)] )(?<!lazy )\{|(?<=\w):(?!:)[`\s]|(?<=[\w"'] )(?<!\b(?:new|await|try|or|if|else|is|not) )(?!(?:or|if|else|is) )[A-Za-z]/y;
const CONTINUED = /(?<=[+.\\|?=:])\s|\s{1,200}(?:[+.?]|\|\|)/y;
/** The function or table that a bracket belongs to. */
const OWNER = /(?<![\w$.:>-])[\w$.:>-]*(?:[\w$)\]]|\w!)$(?<!vec!)/;
const LOOK_UP =
  /get(?!bytes)|env|fetch|read|load|open|find|query|select|input|prompt|ask|param|require|import|lookup|config|^\$$/i;
const MAKES_OTHER = /field|column|path|file|random|generate|error|join|replace|prefix|suffix|match/i;

export function expressionAt(text: Text, start: number): Expression {
  const operands: Operand[] = [];
  const brackets: number[] = [];
  let position = start;
  for (let outerPieces = 0; outerPieces < MOST_OUTER_PIECES && position < start + LONGEST; ) {
    const string = quotedAt(text, position);
    const piece = string ? text.all.slice(position, string.next) : matchAt(PIECE, text.all, position)?.[0];
    if (!piece || /^["`;]$/.test(piece) || brackets.length > DEEPEST) break;
    if (brackets.length === 0) {
      const endsLine = !string && piece.includes('\n') && position > start && !matchAt(CONTINUED, text.all, position);
      if (endsLine || /^[,=)\]}]$/.test(piece) || (!string && matchAt(NO_VALUE, text.all, position))) break;
      outerPieces++;
    }
    if (string) operands.push(...asOperand(text, string, position, brackets));
    else if (/^[([{]$/.test(piece)) brackets.push(position);
    else if (/^[)\]}]$/.test(piece)) brackets.pop();
    position += piece.length;
  }
  return { code: text.all.slice(start, position).trim(), operands, next: position };
}

/** Expressions with commas between them, such as the arguments of a call. */
export function expressionsAt(text: Text, start: number): Expression[] {
  const items = [expressionAt(text, start)];
  for (let [last] = items; last && text.all[last.next] === ',' && items.length < MOST_ITEMS; last = items.at(-1)) {
    items.push(expressionAt(text, last.next + 1));
  }
  return items.filter(({ code }) => code !== '');
}

/** Leaves out a string that is a key, a subscript, a side of a comparison, or an argument that names something. */
function asOperand({ all }: Text, string: Literal, start: number, brackets: readonly number[]): Operand[] {
  const bracket = brackets.at(-1);
  const upTo = (end: number): string => all.slice(Math.max(0, end - 60), end);
  const lead = upTo(start).trimEnd();
  const isCondition = /[=!]=$/.test(lead) && matchAt(/ (?:\?|else) /y, all, string.next);
  if (isCondition) return [];
  if (bracket === undefined) return [{ ...string, isArgument: false, isEntry: false }];

  const owner = OWNER.exec(upTo(bracket))?.[0];
  const isKey = matchAt(/:| ?=/y, all, string.next);
  if (isKey || (owner && all[bracket] === '[')) return [];
  const isNested = brackets.length > 1 && brackets.some((position) => all[position] !== '(');
  const operand = { ...string, isArgument: false, isEntry: isNested || /(?:[:=]|=>)$/.test(lead) };
  if (!owner || all[bracket] !== '(') return [operand];
  const isName = lead.endsWith('(') && (LOOK_UP.test(owner) || kindOfName(string.value) !== 'ordinary');
  return isName || MAKES_OTHER.test(owner) || NOT_A_SECRET.test(string.value) ? [] : [{ ...operand, isArgument: true }];
}
