import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { bestEffort } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { printable } from '../core/text.ts';
import { write } from './streams.ts';

export function isTerminal(descriptor: 0 | 1 | 2): boolean {
  // Loading `node:tty` takes several milliseconds, so pipes, files and /dev/null are ruled out first.
  const stats = bestEffort(() => fstatSync(descriptor));
  if (!stats?.isCharacterDevice() || stats.rdev === statOf('/dev/null')?.rdev) return false;
  return isatty(descriptor);
}

/** Whether standard input and standard error are terminals, so that a question can be asked. */
export function canAsk(): boolean {
  return isTerminal(2) && isTerminal(0);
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
