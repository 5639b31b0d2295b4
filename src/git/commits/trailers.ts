import type { Git } from '../run.ts';

/** The footer of Conventional Commits. Git does not count it as a trailer, because its name has a space. */
const BREAKING_CHANGE = /(?:^|\n\n)(BREAKING CHANGE: .+(?:\n.+)*)/;

/** A message's footer, as git finds it: the last paragraph if that holds trailers, with any other lines in it. */
export const FOOTER_FORMAT = '%(trailers)';

/** With this setting, `Fixes #41` is a trailer too. */
export function footerSetting(configuredSeparators = ':'): string {
  return `trailer.separators=${configuredSeparators}#`;
}

/** Separates `text` from the `block` that `FOOTER_FORMAT` gave for it. A folded trailer is one entry of `footer`. */
export function splitFooter(text: string, block: string): { rest: string; footer: string[] } {
  const trailers = block.trim();
  const start = text.lastIndexOf(trailers);
  const above = start < 0 ? text : text.slice(0, start) + text.slice(start + trailers.length);
  const breaking = BREAKING_CHANGE.exec(above)?.[1] ?? '';
  const footer = [breaking, trailers].flatMap(unfoldedLines).filter(Boolean);
  return { rest: above.replace(BREAKING_CHANGE, '').trim(), footer };
}

/** Each line, together with the indented lines that continue it. */
export function unfoldedLines(text: string): string[] {
  return text.split(/\n(?![ \t])/);
}

export async function endsInTrailers(git: Git, message: string): Promise<boolean> {
  return (await git.text(['interpret-trailers', '--parse', '--no-divider'], { input: `${message}\n` })) !== '';
}
