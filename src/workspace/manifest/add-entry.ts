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

const PASSWORD_OR_TOKEN = /^\w+:\/\/[^/@]*:[^/]*@|^https?:\/\/[^/@]{30,}@/;

/** The manifest's text with one more entry. The text is unchanged if it has that entry already. */
export function withAddition(host: Host, root: string, text: string, addition: Addition): string {
  const { section, url, ...details } = addition;
  const source = requireSource(host, url);
  if (PASSWORD_OR_TOKEN.test(url)) {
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
  const namesake = entries.find((entry) => entry.section === section && isSameName(entry.name, name));
  if (namesake?.source.url === source.url && (details.ref ?? namesake.ref) === namesake.ref) return text;
  if (namesake) {
    const hint = `To give this one another name, run ${addByName}`;
    throw new Failure('name_taken', `The workspace already has another ${strong(name)}`, { hint });
  }

  const isRelative = source.isLocal && !isAbsolute(url) && !url.startsWith('~');
  const written = isRelative ? relative(root, source.url).replace(/^(?!\.\.\/)/, './') : url;
  const entry = Object.values(details).some(Boolean) ? { url: written, ...details } : written;
  return append(text, section, entry);
}

/**
 * Inserts lines, because the YAML library would lay the user's whole file out anew. The library is used only where no
 * line can be inserted, as in a list that is written in brackets.
 */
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
