// Reads what the user types at the terminal, by lines or key by key.
import { once } from 'node:events';
import { createInterface } from 'node:readline';

/** The next line of standard input. Empty if the input ends or `signal` aborts. */
export async function readLine(signal: AbortSignal): Promise<string> {
  const lines = createInterface({ input: process.stdin, terminal: false, signal });
  const line = await new Promise<string>((resolve) => {
    const ended = (): void => resolve('');
    lines.once('line', resolve).once('close', ended).once('error', ended);
  });
  lines.close();
  return line;
}

/** Passes each key to `onInput` as it is pressed, without echo. Ctrl-C and Ctrl-Z then arrive as keys, not signals. */
export function startRawInput(onInput: (text: string) => void): void {
  process.stdin.setEncoding('utf8').setRawMode(true).on('data', onInput).resume();
}

export function stopRawInput(onInput: (text: string) => void): void {
  process.stdin.off('data', onInput).setRawMode(false).pause();
}

/** Rejects if `signal` aborts first. */
export async function readAnyKey(signal: AbortSignal): Promise<void> {
  process.stdin.setRawMode(true).resume();
  try {
    await once(process.stdin, 'data', { signal });
  } finally {
    process.stdin.setRawMode(false).pause();
  }
}
