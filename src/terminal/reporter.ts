import type { Failure } from '../core/failure.ts';
import type { Host } from '../core/host.ts';
import type { Reporter } from '../core/reporter.ts';
import { printable, renderStrong } from '../core/text.ts';
import { readLine } from '../platform/keyboard.ts';
import { homeDirectory } from '../platform/paths.ts';
import { write } from '../platform/streams.ts';
import { isTerminal, terminalSize } from '../platform/terminal.ts';
import { shortenPaths, wrap } from './message-layout.ts';
import { type Colors, canRedraw, colorsFor } from './toolkit/style.ts';

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const QUIET_MS = 500;
const FRAME_MS = 80;
const BAR_WIDTH = 20;
/** A message this short is never wrapped, which spares opening a stream to ask for the terminal's width. */
const FITS_ANYWHERE = 50;
const CLEAR_LINE = '\r\x1b[K';

/** Prints one short line for each step, on standard error. */
export class TerminalReporter implements Reporter {
  private readonly colors: Colors;
  private spinning = false;

  constructor(private readonly host: Host) {
    this.colors = colorsFor(2, host.env);
  }

  info(message: string): void {
    this.say(this.colors.cyan('·'), message);
  }

  done(message: string): void {
    this.say(this.colors.green('✓'), message);
  }

  warn(message: string, hint?: string): void {
    this.say(this.colors.yellow('!'), message);
    if (hint) this.hint(hint);
  }

  hint(message: string): void {
    this.write(`${this.colors.dim('→')} ${this.layOut(message, { isHint: true })}\n`);
  }

  fail({ message, hint }: Failure): void {
    this.say(this.colors.red('✗'), message);
    this.hint(hint);
  }

  quote(text: string): void {
    for (const line of text.trimEnd().split('\n')) this.verbatim(this.colors.dim('  │'), line);
  }

  trace(line: string): void {
    this.verbatim(this.colors.dim('$'), line);
  }

  async during<T>(message: string, work: (progress: (done: number, total: number) => void) => Promise<T>): Promise<T> {
    if (!canRedraw(2, this.host.env)) return work(() => {});
    let bar = '';
    let frame = 0;
    const timer = setInterval(() => {
      if (++frame * FRAME_MS < QUIET_MS) return;
      const text = `${this.colors.cyan(SPINNER[frame % SPINNER.length])} ${bar}${this.render(message).split('\n')[0]}`;
      // The terminal's wrapping is off while the line is drawn, so that a long line is cut and can be redrawn in place.
      write(2, `${CLEAR_LINE}\x1b[?7l${text}\x1b[?7h`);
      this.spinning = true;
    }, FRAME_MS);
    try {
      return await work((done, total) => {
        const filled = Math.round(BAR_WIDTH * Math.min(1, done / Math.max(1, total)));
        bar = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${done}/${total} `;
      });
    } finally {
      clearInterval(timer);
      this.write('');
    }
  }

  async confirm(question: string): Promise<boolean> {
    if (!this.host.interactive) return false;
    this.write(`${this.colors.yellow('?')} ${this.layOut(`${question} [y/N]`)} `);
    const answer = await readLine(this.host.signal);
    this.host.signal.throwIfAborted();
    return /^y(es)?$/i.test(answer.trim());
  }

  private render(message: string): string {
    return renderStrong(printable(message), this.colors.bold);
  }

  /** A hint's paths are never relative, as the shell may have changed directory by the time the hint is pasted. */
  private layOut(message: string, { isHint = false } = {}): string {
    if (!isTerminal(2)) return this.render(message).replaceAll('\n', '\n  ');
    const cwd = isHint ? undefined : this.host.cwd;
    const text = this.render(shortenPaths(message, { home: homeDirectory(this.host), cwd }));
    const columns = (text.length > FITS_ANYWHERE && terminalSize(2).columns) || Infinity;
    return wrap(text, columns - 2, { keepCommands: isHint }).join('\n  ');
  }

  private say(symbol: string, message: string): void {
    this.write(`${symbol} ${this.layOut(message)}\n`);
  }

  /** Prints text from outside this program, without wrapping it or shortening its paths. */
  private verbatim(symbol: string, message: string): void {
    this.write(`${symbol} ${this.render(message).replaceAll('\n', '\n  ')}\n`);
  }

  private write(text: string): void {
    write(2, this.spinning ? CLEAR_LINE + text : text);
    this.spinning = false;
  }
}
