import { expect, test } from 'vitest';
import { keyDecoder } from '../../../src/terminal/toolkit/keys.ts';

test.for([
  [['\x1b\x7f'], ['alt-backspace']],
  [
    ['\x1bé', '\x1b[1;5C'],
    ['alt-unknown', 'ctrl-right'],
  ],
  [['\x1b', '[', 'A'], ['up']],
  [['\x1b'], ['escape']],
  [
    ['aB é😀\r\n\t\x1b[Z\x0e\x1bOB\x1b[6~'],
    [...'aB é😀', 'enter', 'enter', 'tab', 'shift-tab', 'ctrl-n', 'down', 'page-down'],
  ],
  [
    ['\x1b[200~q\r', 'x\x1b[201~y'],
    ['paste q\rx', 'y'],
  ],
])('the input %j is the keys %j', async ([pieces, expected]) => {
  const names = [];
  const decode = keyDecoder(({ name, text }) => names.push(name === 'paste' ? `paste ${text}` : name));
  for (const piece of pieces) decode(piece);
  await expect.poll(() => names, { timeout: 5000 }).toEqual(expected);
});
