import { write } from '../../platform/streams.ts';
import { terminalSize } from '../../platform/terminal.ts';

const FRAME_MS = 80;

/** Lines on standard output that are redrawn in place until `finish` draws them for the last time. */
export class LiveLines {
  private drawn = 0;
  private timer: NodeJS.Timeout | undefined;

  /** How many lines can be redrawn. The cursor cannot reach lines that have scrolled off the terminal. */
  static height(): number {
    return (terminalSize(1).rows || 24) - 1;
  }

  /** `render` may leave out what comes after its first `most` lines. */
  constructor(private readonly render: (most: number) => string[]) {
    this.draw();
  }

  readonly refresh = (): void => {
    this.timer ??= setTimeout(() => this.draw(), FRAME_MS);
  };

  /** Leaves all the lines on the terminal. */
  finish(): void {
    clearTimeout(this.timer);
    this.write(this.render(Infinity));
  }

  private draw(): void {
    this.timer = undefined;
    const height = LiveLines.height();
    this.write(this.render(height).slice(0, height));
  }

  private write(lines: string[]): void {
    const back = this.drawn > 0 ? `\x1b[${this.drawn}F` : '';
    // The terminal's wrapping is off, so that an unexpectedly wide character cannot take an extra line.
    write(1, `${back}\x1b[?7l${lines.map((line) => `\x1b[K${line}\n`).join('')}\x1b[?7h`);
    this.drawn = lines.length;
  }
}
