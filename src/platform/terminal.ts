import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { bestEffort } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { printable } from '../core/text.ts';
import { write } from './streams.ts';

/**
 * Whether output goes to a device other than /dev/null, which in practice is a terminal. `tty.isatty` would know for
 * certain, but it loads Node's stream classes, which makes a switch a quarter slower.
 */
export function isTerminal(descriptor: 1 | 2): boolean {
  const stats = bestEffort(() => fstatSync(descriptor));
  return !!stats?.isCharacterDevice() && stats.rdev !== statOf('/dev/null')?.rdev;
}

/** Whether standard input and standard error are certainly terminals, so that a question can be asked. */
export function canAsk(): boolean {
  return isTerminal(2) && [2, 0].every(isatty);
}

/** Zeros where the size is not known. */
export function terminalSize(descriptor: 1 | 2): { columns: number; rows: number } {
  const stream = isTerminal(descriptor) ? process[descriptor === 1 ? 'stdout' : 'stderr'] : undefined;
  return { columns: stream?.columns ?? 0, rows: stream?.rows ?? 0 };
}

/** Standard error must be the terminal. */
export function setTerminalTitle(title: string): void {
  write(2, `\x1b]2;${printable(title).replace(/\s/g, ' ')}\x07`);
}

/** Stops the whole job, as the terminal does on Ctrl-Z unless it is in raw mode. Returns when the job continues. */
export function stopJob(): void {
  process.kill(0, 'SIGTSTP');
}
