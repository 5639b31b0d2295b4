import { Failure, interruption } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { readAnyKey, startRawInput, stopRawInput } from '../../platform/keyboard.ts';
import { write } from '../../platform/streams.ts';
import { rereadTerminalSize, stopJob, terminalSize, watchTerminal } from '../../platform/terminal.ts';
import { type Key, keyDecoder } from './keys.ts';
import { canRedraw } from './style.ts';
import { truncate } from './width.ts';

/** Turns on the alternate screen and bracketed paste, and turns off the cursor and wrapping. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h';
const LEAVE = '\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l';
const FRAME_MS = 50;

export interface Size {
  columns: number;
  rows: number;
}

/**
 * Runs `work` with the whole terminal, and restores the terminal however `work` ends. `hint` goes with the error if
 * there is no terminal.
 */
export async function withScreen<T>(host: Host, hint: string, work: (screen: Screen) => Promise<T>): Promise<T> {
  if (!host.interactive || !canRedraw(2, host.env)) {
    throw new Failure('no_terminal', 'This needs a terminal, and there is none', { hint });
  }
  const screen = new Screen(host);
  try {
    return await work(screen);
  } finally {
    screen.close();
  }
}

/** Draws on standard error, so that standard output stays free for a command's data. */
export class Screen {
  private readonly ending = new AbortController();
  /** Aborts when the screen closes or the user interrupts, so that the work that fills the screen stops too. */
  readonly signal = this.ending.signal;
  private view: (size: Size) => string[] = () => [];
  /** The lines that the terminal shows. Undefined while the screen is suspended or closed. */
  private drawn: string[] | undefined;
  private queued: NodeJS.Immediate | undefined;
  private frame: NodeJS.Timeout | undefined;
  private readonly keys: Key[] = [];
  private wake = (): void => {};
  private readonly stopWatching: () => void;

  constructor(private readonly host: Host) {
    host.signal.throwIfAborted();
    host.signal.addEventListener('abort', this.interrupt);
    this.stopWatching = watchTerminal({
      onResize: this.repaint,
      onQuit: this.onQuit,
      onHangUp: this.interrupt,
      onExit: this.leave,
    });
    this.enter();
  }

  show(view: (size: Size) => string[]): void {
    this.view = view;
    this.refresh();
  }

  /** Schedules a drawing, which writes only the lines that changed. */
  readonly refresh = (): void => {
    this.queued ??= setImmediate(() => {
      this.queued = undefined;
      this.draw();
    });
  };

  /** Schedules a drawing for the end of the frame, so that a burst of changes is drawn once. */
  readonly refreshSoon = (): void => {
    this.frame ??= setTimeout(() => {
      this.frame = undefined;
      this.draw();
    }, FRAME_MS).unref();
  };

  /** Draws, then waits for a key. Rejects on Ctrl-C or a signal. */
  async nextKey(): Promise<Key> {
    this.refresh();
    for (;;) {
      this.signal.throwIfAborted();
      const key = this.keys.shift();
      if (!key) await this.sleepUntilWoken();
      else if (key.name === 'ctrl-c') this.interrupt();
      else if (key.name === 'ctrl-l') this.repaint();
      else if (key.name === 'ctrl-z') await this.suspend(async () => stopJob());
      else return key;
    }
  }

  /** Leaves the screen while `work` runs, so that a child in the foreground can use the ordinary terminal. */
  async suspend<T>(work: () => Promise<T>): Promise<T> {
    this.leave();
    // Keys that were typed ahead were not meant for the screen that comes back.
    this.keys.length = 0;
    try {
      return await work();
    } finally {
      if (!this.signal.aborted) this.enter();
    }
  }

  /** While the screen is suspended, lets the user read what was printed. */
  async waitForAnyKey(prompt: string): Promise<void> {
    // Reading starts first, so that a key pressed as soon as the prompt shows is not echoed.
    const pressed = readAnyKey(this.signal);
    write(2, prompt);
    try {
      await pressed;
    } finally {
      write(2, '\r\x1b[K');
    }
  }

  close(): void {
    this.leave();
    this.interrupt();
    this.host.signal.removeEventListener('abort', this.interrupt);
    this.stopWatching();
  }

  private sleepUntilWoken(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  private enter(): void {
    startRawInput(this.onInput);
    write(2, ENTER);
    this.drawn = [];
    rereadTerminalSize();
    this.refresh();
  }

  private readonly leave = (): void => {
    if (!this.drawn) return;
    this.drawn = undefined;
    write(2, LEAVE);
    stopRawInput(this.onInput);
  };

  private draw(): void {
    const { drawn } = this;
    if (!drawn) return;
    const size = { columns: terminalSize(2).columns || 80, rows: terminalSize(2).rows || 24 };
    const view = this.view(size);
    const lines = Array.from({ length: size.rows }, (_, row) => truncate(view[row] ?? '', size.columns));
    const changes = lines.map((line, row) => (line === drawn[row] ? '' : `\x1b[${row + 1}H\x1b[K${line}`)).join('');
    // A terminal that knows synchronised output shows the whole change at once.
    if (changes) write(2, `\x1b[?2026h${changes}\x1b[?2026l`);
    this.drawn = lines;
  }

  private readonly repaint = (): void => {
    this.drawn &&= [];
    this.refresh();
  };

  private readonly onInput = keyDecoder((key) => {
    this.keys.push(key);
    this.wake();
  });

  /** While the screen is suspended, Ctrl-\ is for the program that has the terminal. */
  private readonly onQuit = (): void => {
    if (this.drawn) this.interrupt();
  };

  private readonly interrupt = (): void => {
    this.ending.abort(interruption());
    this.wake();
  };
}
