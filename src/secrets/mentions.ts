// Finds the names that have to do with secrets, and notes the quotes and comments around each name.
import { kindOfName, NAME_HINT } from './names.ts';
import type { Line, Text } from './text.ts';

/** One use of a name that has to do with secrets. */
export interface Mention {
  name: string;
  isSecret: boolean;
  /** The position after the name, and after the closing quote of a quoted name. */
  end: number;
  line: Line;
  lineIndex: number;
  /** The last characters of the line before the name, without the opening quote of a quoted name. */
  before: string;
  /** The name is the last thing in a string, as a quoted key is. */
  isQuoted: boolean;
  /** The quote of a string that goes on after the name, or empty if there is no such string. */
  openQuote: string;
  inComment: boolean;
}

/** An escape, a quote, the mark of a comment, or a name. */
const PIECE = /\\[nrt\\]|\\?["'`]|(?<!\S)(?:\/\/|\/?\*|#|--)(?=\s)|-{0,2}[A-Za-z_][\w.-]*/g;
const QUOTE = /^["'`]$/;
/**
 * A `'` after this text is an apostrophe or a Rust lifetime, and opens no string. The prefix of a string, as in
 * `rb'…'`, has at most two letters.
 */
const BEFORE_APOSTROPHE = /\w\w\w$|&$/;
const CLOSING_QUOTE = /^\\?["'`]/;
const OPENING_QUOTE_OF_NAME = /\\?["'`][\w#$:/@.]*$/;
const BLOCK_NAME = /\b(\w+)["']? ?(?::|=>?) ?[{[]?$/;
const LOOK_BACK = 120;
const FARTHEST_PARENT = 20;

export function* mentionsIn(text: Text): Generator<Mention> {
  for (const [lineIndex, line] of text.lines.entries()) {
    if (NAME_HINT.test(line.text)) yield* mentionsInLine(text, line, lineIndex);
  }
}

/**
 * The name of the block that a field is in, since `key` under `jwt` means `jwt key`. Empty for a block named `secret`,
 * where `key` only says which entry of the secret is wanted.
 */
function parentOf({ lines }: Text, lineIndex: number, before: string): string {
  const indent = lines[lineIndex]?.indent ?? 0;
  const above = lines.slice(Math.max(0, lineIndex - FARTHEST_PARENT), lineIndex);
  const opening = before.includes('{')
    ? before.slice(0, before.lastIndexOf('{'))
    : above.findLast((line) => line.indent >= 0 && line.indent < indent)?.text.slice(-LOOK_BACK);
  const name = BLOCK_NAME.exec(opening ?? '')?.[1] ?? '';
  return /secret$/i.test(name) ? '' : name;
}

function* mentionsInLine(text: Text, line: Line, lineIndex: number): Generator<Mention> {
  const lastQuotes = Object.fromEntries([...'"\'`'].map((quote) => [quote, line.text.lastIndexOf(quote)]));
  let quote = '';
  let inComment = false;
  for (const { 0: piece, index } of line.text.matchAll(PIECE)) {
    const before = (): string => line.text.slice(Math.max(0, index - LOOK_BACK), index);
    if (piece === quote) quote = '';
    else if (QUOTE.test(piece)) {
      const isApostrophe = piece === "'" && BEFORE_APOSTROPHE.test(line.text.slice(Math.max(0, index - 3), index));
      if (!quote && !isApostrophe && index < (lastQuotes[piece] ?? 0)) quote = piece;
    } else if (!/\w/.test(piece)) inComment ||= !quote && !piece.startsWith('\\');
    else {
      const kind = kindOfName(/^keys?$/i.test(piece) ? `${parentOf(text, lineIndex, before())} ${piece}` : piece);
      if (kind === 'ordinary') continue;
      const end = index + piece.length;
      const closing = CLOSING_QUOTE.exec(line.text.slice(end, end + 2))?.[0] ?? '';
      const isQuoted = closing !== '' && (closing === quote || before().endsWith(closing));
      yield {
        name: piece,
        isSecret: kind === 'secret',
        end: line.start + end + (isQuoted ? closing.length : 0),
        line,
        lineIndex,
        before: isQuoted ? before().replace(OPENING_QUOTE_OF_NAME, '') : before(),
        isQuoted,
        openQuote: isQuoted && closing === quote ? '' : quote,
        inComment,
      };
    }
  }
}
