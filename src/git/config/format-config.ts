const ESCAPES: Record<string, string> = { '\n': '\\n', '\t': '\\t', '"': '\\"', '\\': '\\\\' };

const quoted = (text: string): string => `"${text.replace(/[\n\t"\\]/g, (character) => ESCAPES[character] ?? '')}"`;

/** Settings as the text of a git config file, in the same order. */
export function formatConfig(settings: readonly { key: string; value: string }[]): string {
  const lines: string[] = [];
  let current: string | undefined;
  for (const { key, value } of settings) {
    const [, section, subsection, name] = /^([^.]+)(?:\.(.*))?\.([^.]+)$/s.exec(key) ?? [];
    const header = subsection === undefined ? `[${section}]` : `[${section} ${quoted(subsection)}]`;
    if (header !== current) lines.push(header);
    current = header;
    lines.push(`\t${name} = ${/^\s|\s$|[#;\n\t\r"\\]|^$/.test(value) ? quoted(value) : value}`);
  }
  return lines.map((line) => `${line}\n`).join('');
}
