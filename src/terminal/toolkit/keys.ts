import { createInterface, emitKeypressEvents, type Key as Keypress } from 'node:readline';
import { PassThrough } from 'node:stream';
import type { Colors } from './style.ts';
import { displayWidth } from './width.ts';

/** One key press, such as `up`, `ctrl-n` or `alt-backspace`, or text that was typed or pasted. */
export interface Key {
  /** A typed character is its own name. Pasted text is named `paste`, so that no letter is taken for a command. */
  name: string;
  text?: string;
}

/** From Node's name for a key to the name that the screens use. */
const RENAMED: Record<string, string> = { return: 'enter', pageup: 'page-up', pagedown: 'page-down' };

const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';
/** How long an Escape may wait for the rest of a sequence before it counts as the key itself. */
const ESCAPE_TIMEOUT_MS = 25;

/** Returns a function that takes what a terminal sends, in pieces of any size, and calls `onKey` for each key. */
export function keyDecoder(onKey: (key: Key) => void): (input: string) => void {
  const input = new PassThrough();
  emitKeypressEvents(input, createInterface({ input, escapeCodeTimeout: ESCAPE_TIMEOUT_MS }));
  let pasted: string | undefined;
  input.on('keypress', (_text: unknown, press: Keypress) => {
    if (pasted === undefined) {
      if (press.sequence === PASTE_START) pasted = '';
      else onKey(toKey(press));
    } else if (press.sequence === PASTE_END) {
      onKey({ name: 'paste', text: pasted });
      pasted = undefined;
    } else {
      pasted += press.sequence;
    }
  });
  return (text) => input.write(text);
}

function toKey({ sequence = '', name = 'unknown', ctrl, meta, shift }: Keypress): Key {
  if (/^\P{Cc}+$/u.test(sequence)) return { name: sequence, text: sequence };
  if (name === 'escape') return { name };
  const modifiers = `${ctrl ? 'ctrl-' : ''}${meta ? 'alt-' : ''}${shift ? 'shift-' : ''}`;
  return { name: modifiers + (RENAMED[name] ?? name) };
}

/** Says what each key does, in as few lines of `width` columns as possible. */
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
