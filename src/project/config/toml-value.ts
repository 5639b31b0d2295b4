import { parse, TomlError } from 'smol-toml';
import { Failure } from '../../core/failure.ts';
import { nearNames } from '../../core/misspellings.ts';
import type { Reporter } from '../../core/reporter.ts';
import { strong } from '../../core/text.ts';

/** Each warning costs a search of the file for its position. */
const MOST_WARNINGS = 20;

export interface TomlDocument {
  /** What to call the file in messages. */
  name: string;
  text: string;
  report: Reporter;
}

/** A value in a TOML file. Asking for the wrong type is an error that gives the value's line and column. */
export class TomlValue {
  private constructor(
    private readonly document: TomlDocument & { warnings: number },
    private readonly keys: readonly string[],
    readonly value: unknown,
  ) {}

  static parse(document: TomlDocument): TomlValue {
    try {
      return new TomlValue({ ...document, warnings: 0 }, [], parse(document.text));
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      const reason = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '');
      const message = `${strong(`${document.name}:${error.line}:${error.column}`)} is not valid TOML: ${reason}`;
      const hint = 'Correct the file, then run the same command again';
      throw new Failure('invalid_file', `${message}\n${error.codeblock.trimEnd()}`, { hint });
    }
  }

  get isTable(): boolean {
    const { value } = this;
    return typeof value === 'object' && !Array.isArray(value) && !(value instanceof Date);
  }

  string(): string {
    if (typeof this.value !== 'string' || this.value.includes('\0')) throw this.invalid('a string');
    return this.value;
  }

  boolean(): boolean {
    if (typeof this.value !== 'boolean') throw this.invalid('true or false');
    return this.value;
  }

  /** A lone value counts as a list of one. */
  items(): TomlValue[] {
    return [this.value].flat().map((item) => new TomlValue(this.document, this.keys, item));
  }

  entries(): [key: string, value: TomlValue][] {
    if (!this.isTable) throw this.invalid('a table');
    return Object.entries(this.value as object).map(([key, value]) => [
      key,
      new TomlValue(this.document, [...this.keys, key], value),
    ]);
  }

  /** Gives each key of a table to its reader, and warns of each key that has no reader. */
  read(readers: Record<string, (value: TomlValue) => unknown>): void {
    for (const [key, value] of this.entries()) {
      if (Object.hasOwn(readers, key)) readers[key]?.(value);
      else value.warnUnknown(key, Object.keys(readers));
    }
  }

  invalid(expected: string): Failure {
    const message = `${strong(this.position())}: ${this.keys.join('.')} must be ${expected}`;
    return new Failure('invalid_file', message, { hint: 'Correct the file, then run the same command again' });
  }

  warn(message: string, hint: string): void {
    const { document } = this;
    document.warnings++;
    if (document.warnings <= MOST_WARNINGS) document.report.warn(`${this.position()}: ${message}`, hint);
  }

  private warnUnknown(key: string, known: string[]): void {
    const [near] = nearNames(key, known);
    this.warn(
      `unknown key ${strong(this.keys.join('.'))} is ignored`,
      near ? `Did you mean ${near}?` : `The keys here are ${known.join(', ')}`,
    );
  }

  /** smol-toml keeps no positions, so the text is searched for each key of the value's path, each after the last. */
  private position(): string {
    const { name, text } = this.document;
    let offset = 0;
    for (const key of this.keys) {
      const word = key.replace(/[^\w\s]/g, '\\$&');
      const found = text
        .slice(offset)
        .search(new RegExp(`(?<=^|[\\s[{,."'])${word}["']?\\s*[=.\\]](?<!^\\s*#.*)`, 'm'));
      offset += Math.max(0, found);
    }
    const lines = text.slice(0, offset).split('\n');
    return `${name}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
  }
}
