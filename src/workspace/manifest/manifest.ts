import { join } from 'node:path';
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from 'yaml';
import { Failure } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { nearNames } from '../../core/misspellings.ts';
import { printable, strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { isValidBranchName } from '../../git/refs/valid-name.ts';
import { type CloneSource, defaultDirectoryName, readSource } from '../clone-source.ts';
import { MANIFEST, type Member, SECTIONS, type Section } from '../layout.ts';

export interface Manifest {
  name: string | undefined;
  description: string | undefined;
  entries: ManifestEntry[];
}

export interface ManifestEntry extends Member {
  source: CloneSource;
  /** A repository's branch; a dep's branch, tag or commit. */
  ref: string | undefined;
  description: string | undefined;
  /** The worktrees that are listed for every repository, then those of this entry. A dep has none. */
  worktrees: ListedWorktree[];
}

interface ListedWorktree {
  branch: string;
  base: string | undefined;
  description: string | undefined;
}

export const NAME_RULE = 'A name has only letters, digits and . _ -, and starts with neither . nor -';
export const isValidName = (name: string): boolean => /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]{0,79}$/u.test(name);
/** Compares names as a disk that ignores case would. */
export const isSameName = (a: string, b: string): boolean =>
  a.normalize().toLowerCase() === b.normalize().toLowerCase();

/** Every value is read as text, so that `ref: 1.10` is not the number 1.1. */
export const parseYaml = (text: string): Document => parseDocument(text, { schema: 'failsafe', prettyErrors: false });

export function readManifest(host: Host, root: string): Manifest {
  return parseManifest(host, root, readUserText(join(root, MANIFEST)) ?? '');
}

export function parseManifest(host: Host, root: string, text: string): Manifest {
  return new ManifestReader(host, root, text).read();
}

class ManifestReader {
  private readonly document: Document;

  constructor(
    private readonly host: Host,
    private readonly root: string,
    private readonly contents: string,
  ) {
    this.document = parseYaml(contents);
  }

  read(): Manifest {
    const [error] = this.document.errors;
    if (error) throw this.invalid(error.pos[0], `is not valid YAML: ${error.message}`);
    const top = this.fields(this.document.contents, ['name', 'description', 'worktrees', ...SECTIONS]);
    const everywhere = this.worktrees(top.get('worktrees'));
    const entries: ManifestEntry[] = [];
    for (const section of SECTIONS) {
      for (const item of this.list(top.get(section), section)) {
        const entry = this.entry(item, section, everywhere);
        if (entries.some((other) => other.section === section && isSameName(other.name, entry.name)))
          throw this.invalid(item, `names a second "${entry.name}"`, 'Give one of them another name with "name:"');
        entries.push(entry);
      }
    }
    return { name: this.text(top.get('name')), description: this.text(top.get('description')), entries };
  }

  private entry(item: unknown, section: Section, everywhere: ListedWorktree[]): ManifestEntry {
    const isDep = section === 'deps';
    const fields = this.fieldsOrFirst(item, ['url', 'name', 'ref', 'description', ...(isDep ? [] : ['worktrees'])]);
    const [url, ref] = ['url', 'ref'].map((key) => {
      const value = this.text(fields.get(key));
      if (value && (/^-|\n/.test(value) || printable(value) !== value))
        throw this.invalid(fields.get(key), `has a ${key} that starts with a dash or holds a control character`);
      return value;
    });
    if (!url) throw this.invalid(item, 'has an entry with no url', 'Give it a URL, a path or owner/repo');
    const source = readSource(this.host, url, this.root);
    const name = this.text(fields.get('name')) ?? defaultDirectoryName(source);
    if (!isValidName(name))
      throw this.invalid(fields.get('name') ?? item, `gives the name "${name}"`, `${NAME_RULE}. Set one with "name:"`);
    const own = this.worktrees(fields.get('worktrees'));
    const worktrees = isDep ? [] : [...new Map([...everywhere, ...own].map((each) => [each.branch, each])).values()];
    return { section, name, source, ref, description: this.text(fields.get('description')), worktrees };
  }

  private worktrees(value: unknown): ListedWorktree[] {
    return this.list(value, 'worktrees').map((item) => {
      const keys = ['branch', 'base', 'description'];
      const fields = this.fieldsOrFirst(item, keys);
      const [branch, base, description] = keys.map((key) => this.text(fields.get(key)));
      if (!branch) throw this.invalid(item, 'has a worktree with no branch', 'Name one with "branch:"');
      const invalid = [branch, base].find((name) => name !== undefined && !isValidBranchName(name));
      if (invalid) throw this.invalid(item, `has "${invalid}", which git does not allow as a branch's name`);
      return { branch, base, description };
    });
  }

  /** Reads an item's fields. An item that is plain text is short for a mapping with only the first `known` key. */
  private fieldsOrFirst(item: unknown, known: readonly string[]): Map<string, unknown> {
    return isScalar(this.resolve(item)) ? new Map([[known[0] ?? '', item]]) : this.fields(item, known);
  }

  private fields(value: unknown, known: readonly string[]): Map<string, unknown> {
    const node = this.resolve(value);
    if (node === undefined) return new Map();
    if (!isMap(node)) throw this.invalid(value, `needs keys here, out of ${known.join(', ')}`);
    return new Map(
      node.items.map(({ key, value }) => {
        const name = this.text(key) ?? '';
        if (known.includes(name)) return [name, value];
        const [near] = nearNames(name, known);
        const remedy = near ? `Change it to "${near}"` : `Use only ${known.join(', ')} here`;
        throw this.invalid(key, `has the unknown key "${name}"`, remedy);
      }),
    );
  }

  private list(value: unknown, key: string): unknown[] {
    const node = this.resolve(value);
    if (node === undefined || isSeq(node)) return node?.items ?? [];
    throw this.invalid(value, `needs a list under "${key}"`, 'Start each entry with "- "');
  }

  private text(value: unknown): string | undefined {
    const node = this.resolve(value);
    if (node === undefined || isScalar(node)) return String(node?.value ?? '').trim() || undefined;
    throw this.invalid(value, 'needs plain text here', 'Put the value in quotes');
  }

  /** Follows a YAML alias. Undefined for an empty value or a null. */
  private resolve(value: unknown): unknown {
    const node = isAlias(value) ? value.resolve(this.document) : value;
    if (isAlias(value) && !node) throw this.invalid(value, `refers to "*${value.source}", which is not defined above`);
    const isNull = isScalar(node) && node.type === 'PLAIN' && /^(~|null|)$/.test(String(node.value));
    return isNull || node === null ? undefined : node;
  }

  private invalid(place: unknown, problem: string, remedy = 'Correct it'): Failure {
    const offset = isNode(place) ? place.range?.[0] : Number(place);
    const line = this.contents.slice(0, offset).split('\n').length;
    const hint = `${remedyForPasting(this.contents) ?? remedy}, then run the same command again`;
    return new Failure('invalid_file', `${strong(`${join(this.root, MANIFEST)}:${line}`)} ${problem}`, { hint });
  }
}

/** Text that was copied from a web page or a chat has faults that the parser's message does not name. */
function remedyForPasting(contents: string): string | undefined {
  if (/^```/m.test(contents)) return 'Delete the lines that start with ```';
  return /(^ *|[:-])\u00a0/m.test(contents) ? 'Replace its no-break spaces with plain ones' : undefined;
}
