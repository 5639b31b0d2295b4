import { readFileSync } from 'node:fs';
import {
  createScanner,
  getNodeValue,
  type JSONPath,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { Failure } from '../failure.ts';
import { writeAtomically } from '../files.ts';
import { strong } from '../text.ts';
import { readUserText } from './user-text.ts';

const BYTE_ORDER_MARK = '\uFEFF';

/**
 * A JSON object in a file of the user's, which may hold comments. An edit touches no other byte, and removing what was
 * added gives back the same text. jsonc-parser's `modify` is not used, as it reformats the neighbouring lines.
 */
export class JsonFile {
  /** Undefined if the file does not exist. */
  readonly original: string | undefined;
  private text: string;

  constructor(readonly path: string) {
    const decoded = readUserText(path);
    this.original = decoded === undefined ? undefined : readFileSync(path, 'utf8');
    if (this.original?.includes('\0')) throw this.invalid(0, 'is in UTF-16', 'Save the file as UTF-8');
    this.text = decoded?.trim() ? (this.original ?? '') : '{}\n';
    if (this.root().type !== 'object') throw this.invalid(0, 'is not a JSON object');
  }

  get(path: JSONPath): unknown {
    const node = this.find(path);
    return node && getNodeValue(node);
  }

  /** Adds to the array at `path`, and creates that array and the objects around it if they are missing. */
  append(path: readonly string[], value: unknown): void {
    const depth = path.findIndex((_key, index) => !this.find(path.slice(0, index + 1)));
    const reached = depth < 0 ? [...path] : path.slice(0, depth);
    const container = this.find(reached) ?? this.root();
    const expected = depth < 0 ? 'array' : 'object';
    if (container.type !== expected)
      throw this.invalid(container.offset, `has a value for "${reached.join('.')}" that is not an ${expected}`);
    if (depth < 0) this.insert(container, '', value);
    else {
      const nested = path.slice(depth + 1).reduceRight<unknown>((inner, key) => ({ [key]: inner }), [value]);
      this.insert(container, `${JSON.stringify(path[depth])}: `, nested);
    }
  }

  remove(path: JSONPath): void {
    const value = this.find(path);
    const node = value?.parent?.type === 'property' ? value.parent : value;
    const siblings = node?.parent?.children;
    if (!node?.parent || !siblings) return;
    const previous = siblings[siblings.indexOf(node) - 1];
    const start = this.text.slice(0, node.offset).trimEnd().length;
    // A line comment needs the line break after it.
    const keepsBreak = /\/\/[^\n"]*$/.test(this.text.slice(0, start)) && !/^,?\s*\n/.test(this.text.slice(endOf(node)));
    const from = keepsBreak ? node.offset : start;
    if (siblings.length === 1) {
      const inside =
        this.text.slice(node.parent.offset + 1, from) + this.text.slice(endOf(node), endOf(node.parent) - 1);
      this.splice(node.parent.offset + 1, endOf(node.parent) - 1, inside.trim() && inside);
      return;
    }
    const comma = this.commaAfter(previous ?? node);
    // Of the comma and the node, the later is deleted first, so that the offset of the earlier stays valid.
    if (!previous) this.splice(comma, comma + 1, '');
    this.splice(from, endOf(node), '');
    if (previous) this.splice(comma, comma + 1, '');
  }

  save(): void {
    writeAtomically(this.path, this.text);
  }

  private insert(container: Node, label: string, value: unknown): void {
    const newline = this.text.includes('\r\n') ? '\r\n' : '\n';
    const unit = /^[ \t]+(?=")/m.exec(this.text)?.[0] ?? '  ';
    const outer = /^[ \t]*/.exec(this.text.slice(this.text.lastIndexOf('\n', container.offset) + 1))?.[0] ?? '';
    const lines = `\n${label}${JSON.stringify(value, undefined, unit)}`.replaceAll('\n', newline + outer + unit);
    const close = endOf(container) - 1;
    const end = this.text.slice(0, close).trimEnd().length;
    const last = container.children?.at(-1);
    this.splice(end, end, last || end < close ? lines : lines + newline + outer);
    if (last) this.splice(endOf(last), endOf(last), ',');
  }

  private commaAfter(node: Node): number {
    const scanner = createScanner(this.text, true);
    scanner.setPosition(endOf(node));
    scanner.scan();
    return scanner.getTokenOffset();
  }

  private splice(start: number, end: number, text: string): void {
    this.text = this.text.slice(0, start) + text + this.text.slice(end);
  }

  /** Of two equal keys, the last counts, as it does for `JSON.parse`. */
  private find(path: JSONPath): Node | undefined {
    const step = (node: Node | undefined, key: string | number): Node | undefined => {
      if (typeof key === 'number') return node?.type === 'array' ? node.children?.[key] : undefined;
      const properties = node?.type === 'object' ? node.children : undefined;
      return properties?.filter(({ children }) => children?.[0]?.value === key).at(-1)?.children?.[1];
    };
    return path.reduce(step, this.root());
  }

  private root(): Node {
    const errors: ParseError[] = [];
    const root = parseTree(this.text.startsWith(BYTE_ORDER_MARK) ? ` ${this.text.slice(1)}` : this.text, errors);
    const [error] = errors;
    if (root && !error) return root;
    const reason = error ? printParseErrorCode(error.error).replace(/\B[A-Z]/g, ' $&') : 'no value';
    throw this.invalid(error?.offset ?? 0, `is not valid JSON: ${reason.toLowerCase()}`);
  }

  private invalid(offset: number, problem: string, remedy = 'Correct it'): Failure {
    const line = this.text?.slice(0, offset).split(/\r\n?|\n/).length ?? 1;
    const hint = `${remedy}, then run the same command again. The file was not changed`;
    return new Failure('invalid_file', `${strong(`${this.path}:${line}`)} ${problem}`, { hint });
  }
}

const endOf = ({ offset, length }: Node): number => offset + length;
