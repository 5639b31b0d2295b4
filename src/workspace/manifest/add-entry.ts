import { isAbsolute, relative } from 'node:path';
import { isMap, isNode, isScalar, isSeq, stringify } from 'yaml';
import { Failure } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { defaultDirectoryName, requireSource } from '../clone-source.ts';
import type { Section } from '../layout.ts';
import { isSameName, isValidName, NAME_RULE, parseManifest, parseYaml } from './manifest.ts';

/** A repository as the command line names it. */
export interface Addition {
  section: Section;
  url: string;
  name?: string;
  ref?: string;
  description?: string;
}

export const NEW_MANIFEST = `# After a change, run git worktree-workspace init.
# An entry is a URL, a path or owner/repo; or it has the keys url, name, ref, description and worktrees.
`;

/** The manifest's text with one more entry, or as it was if it has that entry already. */
export function withAddition(host: Host, root: string, text: string, addition: Addition): string {
  const { section, url, ...details } = addition;
  const source = requireSource(host, url);
  if (/^\w+:\/\/[^/@]*:[^/]*@|^https?:\/\/[^/@]{30,}@/.test(url)) {
    const hint = 'Leave it out, and let a git credential helper supply it';
    throw new Failure('invalid_source', 'That URL holds a password, and agents read the manifest', { hint });
  }
  const flags = `${section === 'deps' ? '--dep ' : ''}${details.ref ? `--ref ${shellQuote(details.ref)} ` : ''}`;
  const addByName = `git worktree-workspace add ${flags}--name <name> ${shellQuote(url)}`;
  const name = details.name ?? defaultDirectoryName(source);
  if (!isValidName(name)) {
    const hint = `${NAME_RULE}. To choose one, run ${addByName}`;
    throw new Failure('invalid_name', `"${strong(name)}" cannot name a directory of the workspace`, { hint });
  }
  const { entries } = parseManifest(host, root, text);
  const twin = entries.find((entry) => entry.section === section && isSameName(entry.name, name));
  if (twin?.source.url === source.url && (details.ref ?? twin.ref) === twin.ref) return text;
  if (twin) {
    const hint = `To give this one another name, run ${addByName}`;
    throw new Failure('name_taken', `The workspace already has another ${strong(name)}`, { hint });
  }

  const isRelative = source.isLocal && !isAbsolute(url) && !url.startsWith('~');
  const written = isRelative ? relative(root, source.url).replace(/^(?!\.\.\/)/, './') : url;
  const entry = Object.values(details).some(Boolean) ? { url: written, ...details } : written;
  return append(text, section, entry);
}

/** Adds lines and changes none. Only a list that is written on one line makes the library lay the file out anew. */
function append(text: string, section: Section, entry: unknown): string {
  const document = parseYaml(text);
  const top = document.contents;
  const list = document.get(section, true);
  const lines = (indent: number): string =>
    stringify([entry], { lineWidth: 0 }).replace(/^(?=.)/gm, ' '.repeat(indent));
  const columnOf = (offset: number): number => offset - text.slice(0, offset).lastIndexOf('\n') - 1;
  const afterLine = (offset: number, added: string): string => {
    const whole = text === '' || text.endsWith('\n') ? text : `${text}\n`;
    const end = whole.indexOf('\n', offset - 1) + 1;
    return whole.slice(0, end) + added + whole.slice(end);
  };

  if (!top) return afterLine(text.length, `${section}:\n${lines(2)}`);
  if (isMap(top) && !top.flow && top.range) {
    const margin = columnOf(top.range[0]);
    const last = isSeq(list) && !list.flow ? list.items.at(-1) : undefined;
    if (isNode(last) && last.range && isSeq(list) && list.range)
      return afterLine(last.range[1], lines(columnOf(list.range[0])));
    if (isScalar(list) && list.value === '' && list.range) return afterLine(list.range[0], lines(margin + 2));
    if (!list) return afterLine(top.range[1], `${' '.repeat(margin)}${section}:\n${lines(margin + 2)}`);
  }
  if (!isMap(top)) document.contents = document.createNode({});
  if (isSeq(list)) list.add(document.createNode(entry));
  else document.set(section, document.createNode([entry]));
  return document.toString({ lineWidth: 0 });
}
