import { kindOfName, NAME_HINT } from './names.ts';
import type { Line, Text } from './text.ts';

/** One use of a name that has to do with secrets. */
export interface Mention {
  name: string;
  isSecret: boolean;
  /** The position after the name, and after its closing quote if it has one. */
  end: number;
  line: Line;
  lineIndex: number;
  /** The end of what the line has before the name, without the name's own opening quote. */
  before: string;
  /** The name is the last thing in a string, as a quoted key is. */
  isQuoted: boolean;
  /** The quote of a string that goes on after the name. */
  openQuote: string;
  inComment: boolean;
}

const PIECE = /\\[nrt\\]|\\?["'`]|(?<!\S)(?:\/\/|\/?\*|#|--)(?=\s)|-{0,2}[A-Za-z_][\w.-]*/g;
const LOOK_BACK = 120;
const FARTHEST_PARENT = 20;

export function* mentionsIn(text: Text): Generator<Mention> {
  for (const [lineIndex, line] of text.lines.entries()) {
    if (NAME_HINT.test(line.text)) yield* mentionsInLine(text, line, lineIndex);
  }
}

/** The name of the block that a field is in: `key` under `jwt` means `jwt key`. Under `secret`, it selects an entry. */
function parentOf({ lines }: Text, lineIndex: number, lead: string): string {
  const indent = lines[lineIndex]?.indent ?? 0;
  const above = lines.slice(Math.max(0, lineIndex - FARTHEST_PARENT), lineIndex);
  const opening = lead.includes('{')
    ? lead.slice(0, lead.lastIndexOf('{'))
    : above.findLast((line) => line.indent >= 0 && line.indent < indent)?.text.slice(-LOOK_BACK);
  const name = /\b(\w+)["']? ?(?::|=>?) ?[{[]?$/.exec(opening ?? '')?.[1] ?? '';
  return /secret$/i.test(name) ? '' : name;
}

function* mentionsInLine(text: Text, line: Line, lineIndex: number): Generator<Mention> {
  const last = Object.fromEntries([...'"\'`'].map((quote) => [quote, line.text.lastIndexOf(quote)]));
  let quote = '';
  let inComment = false;
  for (const { 0: piece, index } of line.text.matchAll(PIECE)) {
    const lead = (): string => line.text.slice(Math.max(0, index - LOOK_BACK), index);
    if (piece === quote) quote = '';
    else if (/^["'`]$/.test(piece)) {
      const isApostrophe = piece === "'" && /\w\w\w$|&$/.test(line.text.slice(Math.max(0, index - 3), index));
      if (!quote && !isApostrophe && index < (last[piece] ?? 0)) quote = piece;
    } else if (!/\w/.test(piece)) inComment ||= !quote && !piece.startsWith('\\');
    else {
      const kind = kindOfName(/^keys?$/i.test(piece) ? `${parentOf(text, lineIndex, lead())} ${piece}` : piece);
      if (kind === 'ordinary') continue;
      const end = index + piece.length;
      const closing = /^\\?["'`]/.exec(line.text.slice(end, end + 2))?.[0] ?? '';
      const isQuoted = closing !== '' && (closing === quote || lead().endsWith(closing));
      yield {
        name: piece,
        isSecret: kind === 'secret',
        end: line.start + end + (isQuoted ? closing.length : 0),
        line,
        lineIndex,
        before: isQuoted ? lead().replace(/\\?["'`][\w#$:/@.]*$/, '') : lead(),
        isQuoted,
        openQuote: isQuoted && closing === quote ? '' : quote,
        inComment,
      };
    }
  }
}
