// Finds how the shell will read each spot of a script where a template's value goes.
import { unquote } from '../platform/shell.ts';

/** Marks where a value goes in a shell script. It is a noncharacter, which no script needs. */
export const SLOT = '\uFDD2';

/** How the shell reads the spot where a value goes. */
export interface QuoteContext {
  /** `literal` is a here-document with a quoted delimiter; `unsafe` is arithmetic, or just after `\` or `$`. */
  quoting: 'none' | 'single' | 'double' | 'literal' | 'comment' | 'unsafe';
  /** If the value is part of a script for a second shell, as after `sh -c`: that script's text up to the value. */
  innerScript?: string;
  /** The value may come to be read as code, in a way that the scanner cannot follow. */
  exposed: boolean;
  /** The word that ends the here-document around the value. */
  delimiter?: string;
}

interface InnerScript {
  start: number;
  /** In a word, the first shell removes quotes; in a here-document it does not. */
  isWord: boolean;
}

interface HereDocument {
  delimiter: string;
  quoted: boolean;
  stripsTabs: boolean;
  reparsed: boolean;
}

// These patterns find a second shell, as in `sh -c '… {{ branch }}'`, `eval` or `ssh`. The shell cannot be asked, as it
// learns that a word is code only by running it. A false match at worst refuses a value or adds quotes around it, and
// never affects a value without special characters.
const SHELL = String.raw`(?<![\w.-])(?:(?:a|ba|da|z|k|fi)?sh|su|SHELL\}?)["']?`;
const SHELL_C = String.raw`${SHELL}\s+(?:[-\w]+\s+)*-[a-z]*c[a-z]*\s+(?:-[-\w]*\s+)*`;
const STARTS_SCRIPT = new RegExp(String.raw`(?:${SHELL_C}|(?:^|\s)trap\s+|${SHELL}\s*<<<\s*)$`);
const COMMAND_START = String.raw`^\s*(?:(?:if|then|do|else|command|exec|sudo|nohup|env|timeout|[!{]|\w+=\S*|[-\d]\S*)\s+)*`;
const JOINS_SCRIPT = new RegExp(String.raw`${COMMAND_START}eval\s`);
/** These programs hand some of their arguments to a shell, and the scanner cannot tell which. */
const MAY_RUN_ARGUMENTS = new RegExp(String.raw`${COMMAND_START}(?:\S*/)?(?:ssh|watch)\s`);
const READS_SCRIPT = new RegExp(String.raw`${SHELL}\s*(?:-\w+\s*)*$`);
const PIPES_SCRIPT = String.raw`(?<!\|)\|\s*(?:sudo\s+)?[\w/]*${SHELL}(?![\w.-])`;
/** A pipe or a variable can bring a value to a shell from anywhere, and tmux runs `#(…)` in most of its arguments. */
const RUNS_TEXT = new RegExp(String.raw`${PIPES_SCRIPT}|(?:${SHELL_C}|\beval\s+)"?\$\{?\w|\btmux\s`);

/** The context of each slot in a POSIX shell script, in order. */
export function quoteContextsIn(script: string): QuoteContext[] {
  const scanner = new Scanner(script);
  scanner.commands();
  return scanner.contexts;
}

/**
 * Where the script for a second shell starts, if the next word is part of one. `words` is the command's text so far,
 * which begins at offset `start`.
 */
function innerScriptAfter(words: string, start: number): InnerScript | undefined {
  const joined = words.replaceAll('\\\n', '  ');
  const length = STARTS_SCRIPT.test(joined) ? words.length : JOINS_SCRIPT.exec(joined)?.[0].length;
  return length === undefined ? undefined : { start: start + length, isWord: true };
}

class Scanner {
  readonly contexts: QuoteContext[] = [];
  private at = 0;
  /** Where the script for a second shell starts, while the scanner is in one. */
  private inner: InnerScript | undefined;
  private mayBeRun = false;
  private pending: HereDocument[] = [];
  private readonly exposed: boolean;

  constructor(private readonly script: string) {
    this.exposed = RUNS_TEXT.test(script);
  }

  /** Reads commands up to `end`, which closes a substitution, or to the end of the script. */
  commands(end?: ')' | '`'): void {
    const [outer, outerMayBeRun] = [this.inner, this.mayBeRun];
    let [command, word, parentheses, cases] = [this.at, this.at, 0, 0];
    while (this.at < this.script.length) {
      const before = this.script.slice(command, word).replaceAll('\\\n', ' ');
      const startsWord = this.at === word;
      if (startsWord) {
        this.inner = innerScriptAfter(this.script.slice(command, word), command);
        // What a substitution prints becomes part of the script around it.
        this.mayBeRun = outerMayBeRun || !!outer || MAY_RUN_ARGUMENTS.test(before);
      }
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
    [this.inner, this.mayBeRun] = [outer, outerMayBeRun];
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

  /** Reads what follows `${`. A value is safe in a pattern or a fallback, but not in a name or an offset. */
  private parameter(unquoted: boolean): void {
    const operator = this.take(/(?:\w+|[@*])(?:[#%/]|:?[-=+?])/y);
    const first = this.contexts.length;
    this.until(/\}/y, () => this.piece('none', unquoted || /[#%/]$/.test(operator)));
    if (!operator) this.forbidFrom(first);
  }

  private arithmetic(): void {
    const first = this.contexts.length;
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
    const reparsed = !!this.inner || piped || READS_SCRIPT.test(command);
    this.pending.push({ delimiter, quoted: delimiter !== word, stripsTabs, reparsed });
  }

  private hereDocument({ delimiter, quoted, stripsTabs, reparsed }: HereDocument, inSubstitution: boolean): void {
    const end = new RegExp(`(?<=\\n)${stripsTabs ? '\\t*' : ''}${delimiter.replace(/[^\w\s]/g, '\\$&')}(\\n|$)`, 'y');
    const first = this.contexts.length;
    const outer = this.inner;
    this.inner = reparsed ? { start: this.at, isWord: false } : undefined;
    this.until(end, () => (quoted ? this.mark(this.take(/./sy), 'literal') : this.piece('double')));
    this.inner = outer;
    for (const context of this.contexts.slice(first)) {
      context.delimiter = delimiter;
      // A shell may look for the end of a substitution with no regard for the here-documents in it.
      context.exposed ||= quoted && inSubstitution;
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

  private mark(text: string, quoting: QuoteContext['quoting']): boolean {
    const { inner } = this;
    for (const { index } of text.matchAll(new RegExp(SLOT, 'g'))) {
      const written = inner && this.script.slice(inner.start, this.at - text.length + index);
      const innerScript = written && inner?.isWord ? unquote(written) : written;
      this.contexts.push({ quoting, innerScript, exposed: this.exposed || this.mayBeRun });
    }
    return text !== '';
  }

  private forbidFrom(first: number): void {
    for (const context of this.contexts.slice(first)) context.quoting = 'unsafe';
  }
}
