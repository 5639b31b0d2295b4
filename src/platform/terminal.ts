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

/** Node reads the size only on SIGWINCH, which goes to a child instead while that child has the terminal. */
export function rereadTerminalSize(): void {
  process.emit('SIGWINCH');
}

interface TerminalListeners {
  onResize(): void;
  /** Called on the signal that Ctrl-\ sends. */
  onQuit(): void;
  /** Called when the terminal has gone. */
  onHangUp(): void;
  /** Called last of all when the process exits. */
  onExit(): void;
}

/** Returns the function that stops watching. */
export function watchTerminal({ onResize, onQuit, onHangUp, onExit }: TerminalListeners): () => void {
  process.on('exit', onExit).on('SIGQUIT', onQuit);
  // These two listeners are never removed, as an error on a stream with no listener would end the process.
  process.stdin.on('end', onHangUp).on('error', onHangUp);
  process.stderr.on('resize', onResize);
  return () => {
    process.off('exit', onExit).off('SIGQUIT', onQuit);
    process.stderr.off('resize', onResize);
  };
}

/** Standard error must be the terminal. */
export function setTerminalTitle(title: string): void {
  write(2, `\x1b]2;${printable(title).replace(/\s/g, ' ')}\x07`);
}

/** Stops the whole job, as the terminal does on Ctrl-Z unless it is in raw mode. Returns when the job continues. */
export function stopJob(): void {
  process.kill(0, 'SIGTSTP');
}
