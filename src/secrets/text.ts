// A text with its lines and its syntax, in which the other files of this folder look for secrets.
import { posix } from 'node:path';

export const MASK = '[masked]';

/** `end` is the position after the last character. */
export type Range = [start: number, end: number];

/** The syntax decides what a word without quotes is: an expression in code, a value in configuration, and either in prose. */
export type Syntax = 'code' | 'shell' | 'yaml' | 'config' | 'prose';

export interface Line {
  text: string;
  start: number;
  /** -1 if the line is blank. */
  indent: number;
}

export interface Text {
  all: string;
  lines: Line[];
  syntax: Syntax;
}

const SAMPLE_ENDING = /\.(example|sample|dist|template|tmpl|tpl|j2|erb|in|bak|orig|local)$/;
const SYNTAX_BY_FILE_NAME: [Syntax, RegExp][] = [
  ['shell', /\.(\w{0,2}sh|bat|cmd|mk|envrc|\w*shrc|\w*profile|dockerfile)$|^(Docker|Container|(GNU)?[Mm]ake|Proc)file/],
  ['yaml', /\.ya?ml$/],
  ['code', /^(Jenkins|Vagrant|Gem|Rake|Fast|Pod|Tilt)file$|^(BUILD|WORKSPACE)$/],
  ['prose', /\.(mdx?|markdown|r(st|doc)|txt|adoc|org|tex|log|html?|xml|config|ipynb|http|diff|patch|\d)$|^[A-Z_-]+$/],
  ['config', /\.(ini|cfg|co?nf|properties|env|service|cf|ovpn|xcconfig)$|^\.env|^\.?[^.]+$/],
];

/** Without a path, the text is a person's words, such as a hint or a commit message. */
export function parseText(all: string, path?: string): Text {
  let start = 0;
  const lines = all.split('\n').map((text) => {
    const line = { text: text.trimEnd(), start, indent: text.search(/\S/) };
    start += text.length + 1;
    return line;
  });
  return { all, lines, syntax: path === undefined ? 'prose' : syntaxOf(path, lines[0]?.text ?? '') };
}

function syntaxOf(path: string, firstLine: string): Syntax {
  if (firstLine.startsWith('#!/')) return /sh\b/.test(firstLine) ? 'shell' : 'code';
  const name = posix.basename(path).replace(SAMPLE_ENDING, '');
  return SYNTAX_BY_FILE_NAME.find(([, pattern]) => pattern.test(name))?.[0] ?? 'code';
}

export const endOf = (line: Line): number => line.start + line.text.length;

/** The ranges of matches that were found in the part of a text that starts at `offset`. */
export function rangesOf(matches: Iterable<RegExpExecArray>, offset = 0): Range[] {
  return [...matches].map(({ 0: found, index }) => [offset + index, offset + index + found.length]);
}

/** What a sticky pattern matches at a position. */
export function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

/** The position after what a sticky pattern matches, or the same position. */
export function skip(pattern: RegExp, text: string, position: number): number {
  return position + (matchAt(pattern, text, position)?.[0].length ?? 0);
}

/** The lines after line `index` that are indented further than `indent`, without the blank ones. */
export function linesBelow({ lines }: Text, index: number, indent: number): Line[] {
  const block: Line[] = [];
  for (let next = index + 1; next < lines.length; next++) {
    const line = lines[next];
    if (!line || (line.indent >= 0 && line.indent <= indent)) break;
    if (line.indent >= 0) block.push(line);
  }
  return block;
}
