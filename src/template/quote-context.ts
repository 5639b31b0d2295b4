/** Marks where a value goes in a shell script. It is a noncharacter, which no script needs. */
export const SLOT = '\uFDD2';

/** How the shell reads the spot where a value goes. */
export interface Place {
  /** `literal` is a here-document with a quoted delimiter; `unsafe` is arithmetic, or just after `\` or `$`. */
  quoting: 'none' | 'single' | 'double' | 'literal' | 'comment' | 'unsafe';
  /** The text around it is a script for another shell, as after `eval` or `sh -c`. */
  reparsed: boolean;
  /** It may come to be read as code, by a way that cannot be followed from here. */
  exposed: boolean;
  /** What ends the here-document that it is in. */
  delimiter?: string;
}

interface HereDocument {
  delimiter: string;
  quoted: boolean;
  stripsTabs: boolean;
  reparsed: boolean;
}

const SHELL = String.raw`(?<![\w.-])(?:(?:a|ba|da|z|k|fi)?sh|su|SHELL\}?)["']?`;
const SHELL_C = String.raw`${SHELL}\s+(?:[-\w]+\s+)*-[a-z]*c[a-z]*\s+(?:-[-\w]*\s+)*`;
const STARTS_SCRIPT = new RegExp(String.raw`(?:${SHELL_C}|(?:^|\s)trap\s+|${SHELL}\s*<<<\s*)$`);
const JOINS_SCRIPT = /(?:^|[\s/])(?:eval|ssh|watch)\s/;
const READS_SCRIPT = new RegExp(String.raw`${SHELL}\s*(?:-\w+\s*)*$`);
const PIPES_SCRIPT = String.raw`(?<!\|)\|\s*(?:sudo\s+)?[\w/]*${SHELL}(?![\w.-])`;
/** A pipe or a variable can bring a value to a shell from anywhere, and tmux runs `#(…)` in most of its arguments. */
const RUNS_TEXT = new RegExp(String.raw`${PIPES_SCRIPT}|(?:${SHELL_C}|\beval\s+)"?\$\{?\w|\btmux\s`);

/** The place of each slot in a POSIX shell script, in order. */
export function placesIn(script: string): Place[] {
  const scanner = new Scanner(script);
  scanner.commands();
  return scanner.places;
}

class Scanner {
  readonly places: Place[] = [];
  private at = 0;
  private reparsed = false;
  private pending: HereDocument[] = [];
  private readonly exposed: boolean;

  constructor(private readonly script: string) {
    this.exposed = RUNS_TEXT.test(script);
  }

  /** Reads commands up to `end`, which closes a substitution, or to the end of the script. */
  commands(end?: ')' | '`'): void {
    const outer = this.reparsed;
    let [command, word, parentheses, cases] = [this.at, this.at, 0, 0];
    while (this.at < this.script.length) {
      const before = this.script.slice(command, word).replaceAll('\\\n', ' ');
      const startsWord = this.at === word;
      if (startsWord) this.reparsed = outer || STARTS_SCRIPT.test(before) || JOINS_SCRIPT.test(before);
      if (startsWord && /^\s*((then|do|else|\{)\s+)*$/.test(before)) {
        if (this.take(/case(?=\s)/y)) cases++;
        else if (this.take(/esac\b/y)) cases--;
      }
      if (end && (end === '`' || parentheses + cases <= 0) && this.take(end === '`' ? /`/y : /\)/y)) break;
      const separator = this.take(/[;&|\n)]|\((?!\()/y);
      if (separator) {
        if (separator === '(') parentheses++;
        if (separator === ')' && parentheses > 0) parentheses--;
        if (separator === '\n') for (const document of this.pending.splice(0)) this.hereDocument(document, !!end);
        command = word = this.at;
      } else if (this.take(/[ \t]|\\\n/y)) word = this.at;
      else if (startsWord && this.script[this.at] === '#') this.mark(this.take(/[^\n]*/y), 'comment');
      else if (this.take(/\(\(/y)) this.arithmetic();
      else if (this.take(/<<</y)) word = this.at;
      else if (this.take(/<</y)) this.announceHereDocument(before);
      else this.piece('none');
    }
    this.reparsed = outer;
  }

  /** Reads one character, or one quoted or expanded part, of a word. */
  private piece(quoting: 'none' | 'double', singleQuotes = quoting === 'none'): void {
    if (singleQuotes && this.mark(this.take(/\$'(?:[^'\\]|\\.)*'?/sy), 'unsafe')) return;
    if (singleQuotes && this.mark(this.take(/'[^']*'?/y), 'single')) return;
    if (this.mark(this.take(/\\.|\$\uFDD2/sy), 'unsafe')) return;
    if (quoting === 'none' && this.take(/"/y)) this.until(/"/y, () => this.piece('double'));
    else if (this.take(/\$\(\(/y)) this.arithmetic();
    else if (this.take(/\$\(/y)) this.commands(')');
    else if (this.take(/`/y)) this.commands('`');
    else if (this.take(/\$\{/y)) this.parameter(singleQuotes);
    else this.mark(this.take(/./sy), quoting);
  }

  /** After `${`. Only a pattern or a fallback can hold text; a name or an offset cannot. */
  private parameter(unquoted: boolean): void {
    const operator = this.take(/(?:\w+|[@*])(?:[#%/]|:?[-=+?])/y);
    const first = this.places.length;
    this.until(/\}/y, () => this.piece('none', unquoted || /[#%/]$/.test(operator)));
    if (!operator) this.forbidFrom(first);
  }

  private arithmetic(): void {
    const first = this.places.length;
    for (let depth = 2; depth > 0 && this.at < this.script.length; ) {
      const parenthesis = this.take(/[()]/y);
      if (parenthesis) depth += parenthesis === '(' ? 1 : -1;
      else this.piece('double');
    }
    this.forbidFrom(first);
  }

  private announceHereDocument(command: string): void {
    const stripsTabs = this.take(/-?[ \t]*/y).startsWith('-');
    const word = this.take(/(?:'[^']*'|"[^"]*"|\\.|[^\s;&|<>()])*/y);
    this.mark(word, 'unsafe');
    const delimiter = word.replace(/['"\\]/g, '');
    const piped = new RegExp(`^.*${PIPES_SCRIPT}`).test(this.script.slice(this.at));
    const reparsed = this.reparsed || piped || READS_SCRIPT.test(command);
    this.pending.push({ delimiter, quoted: delimiter !== word, stripsTabs, reparsed });
  }

  private hereDocument({ delimiter, quoted, stripsTabs, reparsed }: HereDocument, inSubstitution: boolean): void {
    const end = new RegExp(`(?<=\\n)${stripsTabs ? '\\t*' : ''}${delimiter.replace(/[^\w\s]/g, '\\$&')}(\\n|$)`, 'y');
    const first = this.places.length;
    this.reparsed = reparsed;
    this.until(end, () => (quoted ? this.mark(this.take(/./sy), 'literal') : this.piece('double')));
    for (const place of this.places.slice(first)) {
      place.delimiter = delimiter;
      // A shell may look for the end of a substitution with no regard for the here-documents in it.
      place.exposed ||= quoted && inSubstitution;
    }
  }

  private until(end: RegExp, read: () => unknown): void {
    while (this.at < this.script.length && !this.take(end)) read();
  }

  /** Consumes and returns what a sticky pattern matches here, which may be nothing. */
  private take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const text = pattern.exec(this.script)?.[0] ?? '';
    this.at += text.length;
    return text;
  }

  private mark(text: string, quoting: Place['quoting']): boolean {
    const { reparsed, exposed } = this;
    for (const character of text) if (character === SLOT) this.places.push({ quoting, reparsed, exposed });
    return text !== '';
  }

  private forbidFrom(first: number): void {
    for (const place of this.places.slice(first)) place.quoting = 'unsafe';
  }
}
