import { fstatSync } from 'node:fs';
import { bestEffort } from '../core/failure.ts';

/**
 * How long to wait for standard input. Claude Code writes its JSON before this process starts, so only a caller that
 * leaves the input open and silent waits this long.
 */
const LONGEST_WAIT_MS = 100;
const LONGEST_INPUT = 1_000_000;

/** Reads standard input until `parse` understands the text, and never waits for the input to end. */
export async function readPendingInput<T>(parse: (text: string) => T | undefined): Promise<T | undefined> {
  if (bestEffort(() => fstatSync(0).isCharacterDevice()) !== false) return undefined;
  const { stdin } = process;
  let text = '';
  let timer: NodeJS.Timeout | undefined;
  await new Promise((resolve) => {
    // `setImmediate` lets Node read any input that has already arrived, even if the timer fires late.
    timer = setTimeout(() => setImmediate(resolve), LONGEST_WAIT_MS);
    stdin.setEncoding('utf8').on('end', resolve).on('error', resolve);
    stdin.on('data', (chunk: string) => {
      text += chunk;
      if (text.length > LONGEST_INPUT || parse(text)) resolve(undefined);
    });
  });
  clearTimeout(timer);
  stdin.destroy();
  return parse(text);
}
