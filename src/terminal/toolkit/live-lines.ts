import { terminalSize, write } from '../../platform/streams.ts';

const FRAME_MS = 80;

/** Lines on standard output that are drawn again in place until their last form is printed. */
export class LiveLines {
  private height = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly render: () => string[]) {
    this.draw();
  }

  readonly refresh = (): void => {
    this.timer ??= setTimeout(() => this.draw(), FRAME_MS);
  };

  /** Leaves all the lines on the terminal. */
  finish(): void {
    clearTimeout(this.timer);
    this.write(this.render());
  }

  /** Lines that have scrolled off cannot be drawn again, so a long table shows only its top meanwhile. */
  private draw(): void {
    this.timer = undefined;
    this.write(this.render().slice(0, (terminalSize(1).rows || 24) - 1));
  }

  private write(lines: string[]): void {
    const back = this.height > 0 ? `\x1b[${this.height}F` : '';
    // Wrapping is off, so that a character that is wider than we think cannot spoil the count of lines.
    write(1, `${back}\x1b[?7l${lines.map((line) => `\x1b[K${line}\n`).join('')}\x1b[?7h`);
    this.height = lines.length;
  }
}
