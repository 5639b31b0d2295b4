// The function, section or key that each line of a file belongs to, as its indentation and headings show.

export interface Scope {
  kind: 'type' | 'function' | 'value' | 'suite' | 'test' | 'section' | 'key';
  /** A member has its type's name before its own, as in `Store.load`. */
  name: string;
  /** The same in both versions of the file. */
  id: string;
  depth: number;
}

export interface OutlinedLine {
  text: string;
  /** Outermost first. */
  scopes: Scope[];
  isComment: boolean;
}

/** The pattern is tried on a line without its modifiers. The groups of a match, joined by a dot, are the name. */
type Declaration = [Scope['kind'], RegExp];

const MODIFIERS =
  /(?<=^\s*)((export|default|declare|pub(\(\w+\))?|abstract|async|unsafe|local|data|readonly|override) )+/;
const IN_CODE: Declaration[] = [
  ['suite', /^\s*describe[( ]["'`](.{3,}?)["'`](?:,| do)/],
  ['test', /^\s*(?:(?:it|test|t\.test)[( ]["'`](.{3,}?)["'`](?:,| do)|(?:def|func|fn) [Tt]est(?:_|(?=[A-Z]))(\w+))/],
  ['type', /^\s*(?:(?:public|private|static|final) )*(?:class|interface|trait|enum|struct|record|module) ([A-Z]\w*)/],
  ['type', /^\s*(?:impl(?:<.*?>)? (?:.* for )?([A-Z]\w*)|type (\w+)(?: =|[<[]| \w+(?: \{|\(|$)))/],
  ['function', /^func \(\w* ?\*?(\w+)[^)]*\) (\w+)/],
  ['function', /^\s*(?:\w+ ){0,2}(?:function\*?|defp?|fn|fun|func) (?:self\.)?([\w$-]+[?!]?)\s*(?:[({<[]|$)/],
  [
    'function',
    /^(?:const |let |var )?([\w$]+)(?:\.prototype\.(\w+))?(?:: [^=]+)? = (?:async )?(?:function|[(<].*=>|\w+ =>)/,
  ],
  [
    'function',
    /^(?!(?:return|else|typedef|new|await|raise|with|assert|if|for|var)\b)(?:\w[\w:<>]*[ *&]+){1,5}([\w:]+)\([^;]*$/,
  ],
  ['function', /^([\w-]+) ?\(\) ?\{/],
  ['value', /^(?:const|var|#define) ([\w$]+)(?!.*require\()[ :]|^([A-Z][A-Z\d_]+)(?::.*)? = /],
];
const IN_TYPE: Declaration[] = [
  ...IN_CODE,
  ['function', /^\s+(?:[\w<>[\],?.]+ ){0,6}(#?[\w$]+)(?:<.*>)? ?(?:\((?:.*\{)?$|= (?:async \(|\(.*=>))/],
  ['value', /^\s+(#?\w+)(?:\??: [\w[(&]| +[*[\]]*[\w.]+$)/],
];
const IN_SETTINGS: Declaration[] = [
  ['key', /^\[+([^\]]+)\]+$/],
  ['key', /^\s*(?:- (?:name|id): ["']?([^"'$]{3,40})["']?$|"([^"]+)" ?[:=]|(?:- )?(\w[\w./-]*)(?::(?: |$)| ?[?:]?=))/],
];
const IN_LIST: Declaration[] = [['key', /^(\S+)$/]];
const SETTINGS_FILE = /\.(jsonc?|ya?ml|toml|ini|cfg|conf|properties|mk)$|(^|\/)(Makefile|\.\w+(rc|config))$/;
const COMMENT = /^\s*(\/\/|\/\*|\*( |\/|$)|#( |$)|<!--)/;
/** A bracket or a label at a declaration's own indentation does not end its scope. */
const CONTINUATION = /^\s*([{})\]>]|end\b|where\b|#(if|else|endif)|\w+:( *\/\/|$))/;
const LONGEST_LINE = 300;

export function outlineCode(lines: readonly string[], path: string): OutlinedLine[] {
  const isSettings = SETTINGS_FILE.test(path);
  let scopes: Scope[] = [];
  /** The comments and annotations just above the current line. */
  let preamble: OutlinedLine[] = [];
  let tripleQuoted: 'docstring' | 'value' | undefined;
  return lines.map((text, index) => {
    const opensDocstring = /^\s*r?"""/.test(text) && !tripleQuoted && /:$|^$/.test(lines[index - 1] ?? '');
    const isComment = tripleQuoted ? tripleQuoted === 'docstring' : opensDocstring || COMMENT.test(text);
    const opened = opensDocstring ? 'docstring' : 'value';
    if (text.split('"""').length === 2) tripleQuoted = tripleQuoted ? undefined : opened;
    // A table's header holds the keys below it, though they are not indented.
    const depth = isSettings && text.startsWith('[') ? -1 : text.search(/\S/);
    if (text.trim() && (isSettings || !CONTINUATION.test(text))) scopes = scopes.filter((scope) => scope.depth < depth);

    const parent = scopes.at(-1);
    const isCode = !isComment && tripleQuoted !== 'value' && text.length <= LONGEST_LINE;
    const declared = isCode ? declarationIn(text, declarationsFor(path, parent)) : undefined;
    if (declared) {
      const { kind, name } = declared;
      const isTest = preamble.some((line) => /^\s*(@Test|#\[(\w+::)?test)/.test(line.text));
      const isMember = parent?.kind === 'type' && !isTest && /function|value/.test(kind);
      scopes = within(scopes, isTest ? 'test' : kind, isMember ? `${parent.name}.${name}` : name, depth);
      // The preamble belongs to the declaration below it.
      for (const line of preamble) line.scopes = scopes;
    }
    const line = { text, scopes, isComment };
    preamble = COMMENT.test(text) || /^\s*(@\w|#\[)/.test(text) ? [...preamble.slice(-50), line] : [];
    return line;
  });
}

function declarationsFor(path: string, parent: Scope | undefined): Declaration[] {
  if (/\.\w+ignore$/.test(path)) return IN_LIST;
  if (SETTINGS_FILE.test(path)) return IN_SETTINGS;
  return parent?.kind === 'type' ? IN_TYPE : IN_CODE;
}

function declarationIn(line: string, declarations: Declaration[]): Pick<Scope, 'kind' | 'name'> | undefined {
  const bare = line.replace(MODIFIERS, '');
  const [kind, pattern] = declarations.find(([, declaration]) => declaration.test(bare)) ?? [];
  const name = pattern?.exec(bare)?.slice(1).filter(Boolean).join('.');
  return kind && name && !/^(if|for|while|switch|func|_)$/.test(name) ? { kind, name } : undefined;
}

/** The sections of Markdown or reStructuredText. A page's title is no section. */
export function outlineProse(lines: readonly string[]): OutlinedLine[] {
  let scopes: Scope[] = [];
  let inFence = false;
  return lines.map((text, index) => {
    if (/^\s*```/.test(text)) inFence = !inFence;
    const underline = /^\w/.test(text) ? /^([=~^-])\1{2,}$/.exec(lines[index + 1] ?? '')?.[1] : undefined;
    const depth = underline ? '=-~^'.indexOf(underline) + 1 : text.search(/(?<=^#{1,6}) /);
    if (depth > 0 && !inFence) {
      const name = text
        .slice(0, LONGEST_LINE)
        .replace(/^#+|\(.+\)|\{.*\}|<.*?>|[`*[\]]/g, '')
        .trim();
      const outer = scopes.filter((scope) => scope.depth < depth);
      scopes = depth > 1 && name ? within(outer, 'section', name, depth) : [];
    }
    return { text, scopes, isComment: false };
  });
}

function within(outer: Scope[], kind: Scope['kind'], name: string, depth: number): Scope[] {
  return [...outer, { kind, name, depth, id: `${outer.at(-1)?.id ?? ''}\n${name}` }];
}
