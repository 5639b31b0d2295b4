// Follows the JSON lines in a growing log. An agent may print without end, so no line is ever held whole.
import { closeSync, openSync, readSync } from 'node:fs';

/** Longer strings, such as the contents of a file, are cut. An event that is still too long is skipped. */
const LONGEST_STRING_BYTES = 1000;
const LONGEST_EVENT_BYTES = 64_000;

const [NEWLINE, QUOTE, BACKSLASH, OPEN_BRACE, LETTER_U] = Buffer.from('\n"\\{u');

/** Reading is synchronous, so all logs can share one buffer. */
const chunk = Buffer.allocUnsafe(1_000_000);

export class LogFollower {
  private readonly event = Buffer.allocUnsafe(LONGEST_EVENT_BYTES);
  private length = 0;
  private place: 'line-start' | 'other-line' | 'event' | 'string' = 'line-start';
  private stringStart = 0;
  /** How many bytes of an escape in a string are still to come. A string is never cut inside one. */
  private escapeLeft = 0;
  private isCut = false;

  constructor(
    private readonly path: string,
    private position: number,
    private readonly onEvent: (line: string) => void,
  ) {}

  /** Reads the next chunk of the log, and passes on each event that ends in it. False if the log had nothing new. */
  readMore(): boolean {
    const file = openSync(this.path, 'r');
    const bytes = chunk.subarray(0, readSync(file, chunk, 0, chunk.length, this.position));
    closeSync(file);
    this.position += bytes.length;
    for (let index = 0; index < bytes.length; index++) this.take(bytes[index] as number);
    return bytes.length > 0;
  }

  private take(byte: number): void {
    if (byte === NEWLINE) {
      if (this.place === 'event') this.onEvent(this.event.toString('utf8', 0, this.length));
      this.place = 'line-start';
      this.length = 0;
      return;
    }
    if (this.place === 'line-start') this.place = byte === OPEN_BRACE ? 'event' : 'other-line';
    if (this.place === 'other-line') return;
    if (this.place === 'string') this.takeInString(byte);
    else if (byte === QUOTE) this.startString();
    if (this.place === 'string' && this.isCut) return;
    if (this.length < this.event.length) this.event[this.length++] = byte;
    else this.place = 'other-line';
  }

  private startString(): void {
    this.place = 'string';
    this.stringStart = this.length;
    this.escapeLeft = 0;
    this.isCut = false;
  }

  private takeInString(byte: number): void {
    if (this.escapeLeft > 0) this.escapeLeft = byte === LETTER_U ? 4 : this.escapeLeft - 1;
    else if (byte === QUOTE) this.place = 'event';
    else {
      this.isCut = this.length - this.stringStart > LONGEST_STRING_BYTES;
      if (byte === BACKSLASH) this.escapeLeft = 1;
    }
  }
}
