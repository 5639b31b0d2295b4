import type { Colors } from './style.ts';
import { displayWidth } from './width.ts';

/** A key with a name, such as `up` or `ctrl-n`, or text that was typed or pasted. */
export interface Key {
  /** A typed character is its own name. Pasted text is named `paste`, so that it cannot pass for commands. */
  name: string;
  text?: string;
}

const NAMES: Record<string, string> = {
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  '\b': 'backspace',
  '\x7f': 'backspace',
  '\x1b': 'escape',
  '\x1b[A': 'up',
  '\x1b[B': 'down',
  '\x1b[C': 'right',
  '\x1b[D': 'left',
  '\x1b[H': 'home',
  '\x1b[1~': 'home',
  '\x1b[F': 'end',
  '\x1b[4~': 'end',
  '\x1b[5~': 'page-up',
  '\x1b[6~': 'page-down',
  '\x1b[Z': 'shift-tab',
};

const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';
// biome-ignore lint/suspicious/noControlCharactersInRegex: keys arrive as escape sequences
const SEQUENCE = /\x1b\[200~.*?\x1b\[201~|\x1b\[[\d;]*[~A-Za-z]|\x1b(?:O.|[ -~])?|./gsu;

/** The keys in what a terminal sent, and the start of a paste whose end is still to come. */
export function decodeKeys(input: string): { keys: Key[]; rest: string } {
  const open = input.lastIndexOf(PASTE_START);
  const end = open > input.lastIndexOf(PASTE_END) ? open : input.length;
  return { keys: (input.slice(0, end).match(SEQUENCE) ?? []).map(toKey), rest: input.slice(end) };
}

function toKey(sequence: string): Key {
  if (sequence.startsWith(PASTE_START)) {
    return { name: 'paste', text: sequence.slice(PASTE_START.length, -PASTE_END.length) };
  }
  const name = NAMES[sequence.replace('\x1bO', '\x1b[')];
  if (name) return { name };
  if (sequence.startsWith('\x1b')) return { name: 'unknown' };
  const code = sequence.charCodeAt(0);
  return code < 0x20 ? { name: `ctrl-${String.fromCharCode(code + 0x60)}` } : { name: sequence, text: sequence };
}

/** What each key does, in as few lines of `width` as hold it. */
export function keyHelp(
  labels: Iterable<[key: string, label: string]>,
  width: number,
  { bold, dim }: Colors,
): string[] {
  const lines: string[] = [];
  for (const [key, label] of labels) {
    const item = `${bold(key)} ${dim(label)}`;
    const longer = `${lines.at(-1)}  ${item}`;
    if (lines.length > 0 && displayWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(item);
  }
  return lines;
}
