import type { ChangedFile } from '../diff/change.ts';
import { byFrequency } from '../voice/convention.ts';

const DECLARATIONS = [
  /^\s*(?:(?:export|default|declare|pub(?:\(\w+\))?|public|private|protected|internal|static|abstract|final|async|unsafe|local|data|sealed) )*(?:function\*?|def|defp|fn|fun|func(?: \([^)]*\))?|class|interface|trait|enum|struct|record|module) (?:self\.)?([A-Za-z_$][\w$]*)(?=\s*(?:[({<:[]|$|extends|implements|do\b))/,
  /^(?:export |pub )?type (\w+)(?: ?[=<]| struct| interface)/,
  /^export (?:const|let) ([\w$]+)/,
  /^# *define (?!HEADER_)(\w+)/,
  /^(?:const|let) ([\w$]+)(?:: [^=]+)? = (?:async )?(?:function|\([^)]*\)[^=]*=>|\($|\w+ =>)/,
  /^\s+(?:(?:public|private|protected|static|async|override|get|set) )*([A-Za-z_$][\w$]*)\([^()'"]*\)(?:: [^=;]+)? \{$/,
  /^\s*(?:public|private|protected) (?:[\w<>[\],?.]+ ){1,4}(\w+)\([^;]*$/,
  /^(?!(?:return|else|typedef|export|new|await|throw|raise|with|assert)\b)(?:[A-Za-z_][\w:<>]*[ *&]+){1,5}([A-Za-z_][\w:]*)\([^;]*$/,
  /^([A-Za-z_][\w-]*) ?\(\) ?\{/,
];
const KEYWORD =
  /^(if|for|while|switch|catch|return|function|constructor|sizeof|defined|typeof|super|with|await|async|elif|not|and|or|in|int|void|else|try|finally|default|__init__)$/;
const TEST_TITLE =
  /^\s*(?:it|test)(?:\.\w+(?:\([^)]*\))?)?[( ]\s*(['"`])(.{3,}?)\1|^\s*(?:async )?(?:def|func|fn) [Tt]est_?(\w+)/;
/** A single # starts a page's title, or a comment in its code. */
const HEADING = /^#{2,4} +(.+?)(?: *\{.*\})?$/;
export const COMMENT = /^\s*(\/\/|\/\*|\*( |\/|$)|#( |$)|--( |$)|<!--)/;

/** The function, class or type that a line declares; in prose, its heading; in a test, its title. */
function nameIn(line: string, { kind, path }: ChangedFile): string | undefined {
  if (line.length > 300) return undefined;
  if (kind === 'prose') return /\.mdx?$/.test(path) ? HEADING.exec(line)?.[1] : undefined;
  if (/\.(css|json|ya?ml|toml|ini|cfg|html|[1-8])$|(^|\/)[^.]+$/.test(path) && !path.startsWith('bin/'))
    return undefined;
  for (const pattern of DECLARATIONS) {
    const name = pattern.exec(line)?.[1];
    if (name && !KEYWORD.test(name)) return name;
  }
  return undefined;
}

interface Symbols {
  /** Exported and top-level ones first. */
  added: string[];
  removed: string[];
  /** Whether one of the added is exported, and so more than a helper. */
  addsPublic: boolean;
  /** Those that exist on both sides and have changed lines, most changed first. */
  changed: string[];
  /** For each name, the lines that it gains and loses, with their signs. */
  lines: Map<string, string[]>;
}

export function symbolsOf(files: readonly ChangedFile[]): Symbols {
  const declared = { '+': new Map<string, string>(), '-': new Map<string, string>() };
  const lines = new Map<string, string[]>();
  for (const file of files.filter(({ kind }) => kind !== 'data')) {
    let owner: { name: string; depth: number } | undefined;
    for (const line of file.lines) {
      const sign = line.charAt(0);
      const text = sign === '@' ? line.replace(/^@@.*?@@ ?/, '') : line.slice(1);
      const name = nameIn(text, file);
      const depth = text.search(/\S/);
      const isOutside = owner && depth >= 0 && depth <= owner.depth && !/^\s*([{)#]|\w+:$)/.test(text);
      const leaves = file.kind === 'prose' ? text.startsWith('# ') : isOutside;
      if (name) owner = { name, depth };
      else if (sign === '@' || leaves) owner = undefined;
      if (sign !== '+' && sign !== '-') continue;
      if (name) declared[sign].set(name, text);
      if (owner && !lines.get(owner.name)?.push(line)) lines.set(owner.name, [line]);
    }
  }
  const prominence = (text: string): number =>
    /^(export |\s*pub(lic)? |def [^_]|class |func (\(.*?\) )?[A-Z])/.test(text)
      ? 0
      : /^(\s|static|#)/.test(text)
        ? 2
        : 1;
  const only = (sign: '+' | '-', other: '+' | '-'): string[] =>
    [...declared[sign]]
      .filter(([name]) => !declared[other].has(name))
      .sort((a, b) => prominence(a[1]) - prominence(b[1]))
      .map(([name]) => name);
  const [added, removed] = [only('+', '-'), only('-', '+')];
  const gone = new Set([...added, ...removed]);
  const changed = [...lines].filter(([name]) => !gone.has(name)).sort((a, b) => b[1].length - a[1].length);
  const addsPublic = added.some((name) => prominence(declared['+'].get(name) ?? '') === 0);
  return { added, removed, addsPublic, changed: changed.map(([name]) => name), lines };
}

/** What `pattern` captures in the lines of one sign and nowhere else in the patch, commonest first. */
export function foundOnly(lines: readonly string[], sign: '+' | '-', pattern: RegExp): string[] {
  const found = (wanted: boolean): string[] =>
    lines
      .filter((line) => line.startsWith(sign) === wanted && line.length < 300 && !COMMENT.test(line.slice(1)))
      .flatMap((line) => [...line.slice(1).matchAll(pattern)].flatMap((match) => match.slice(1).find(Boolean) ?? []));
  const elsewhere = new Set(found(false));
  return byFrequency(found(true)).filter((name) => !elsewhere.has(name) && !KEYWORD.test(name));
}

export function newTestTitles(files: readonly ChangedFile[]): string[] {
  const titles = (sign: string): string[] =>
    files.flatMap(({ lines }) =>
      lines.flatMap((line) => {
        const [, , title, name] = (line.startsWith(sign) && line.length < 300 && TEST_TITLE.exec(line.slice(1))) || [];
        return title ?? name?.replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ').toLowerCase() ?? [];
      }),
    );
  const old = new Set(titles('-'));
  return titles('+').filter((title) => !old.has(title));
}
