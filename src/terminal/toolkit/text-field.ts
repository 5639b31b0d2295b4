import type { Key } from './keys.ts';
import type { Colors } from './style.ts';
import { oneLine } from './text.ts';
import { charactersOf, displayWidth } from './width.ts';

/** The text of an input field after a key press. */
export function edited(text: string, key: Key): string {
  if (key.name === 'backspace') return charactersOf(text).slice(0, -1).join('');
  if (key.name === 'ctrl-u') return '';
  if (key.name === 'ctrl-w' || key.name === 'alt-backspace') return text.replace(/[^\s/]*[\s/]*$/, '');
  return text + oneLine(key.text);
}

/** A prompt, the end of the text and a cursor, within `width`. */
export function fieldLine(prompt: string, text: string, width: number, { inverse, isColorSupported }: Colors): string {
  const characters = charactersOf(text).slice(-width);
  const room = width - displayWidth(prompt) - 2;
  while (characters.length > 0 && displayWidth(characters.join('')) > room) characters.shift();
  return `${prompt} ${characters.join('')}${isColorSupported ? inverse(' ') : '_'}`;
}
