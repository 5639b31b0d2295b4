// Reading the lines of a patch.

/** The indexes, counted from 0, of a hunk's first line in the old and the new version. */
export function hunkStart(header: string): [before: number, after: number] {
  const [, before = '1', after = '1'] = /-(\d+)\S* \+(\d+)/.exec(header) ?? [];
  return [Number(before) - 1, Number(after) - 1];
}

/** What the hunks show of one version: its changed lines and the context, without their signs. */
export function sideOf(lines: readonly string[], sign: '+' | '-'): string[] {
  return lines.filter((line) => line.startsWith(sign) || line.startsWith(' ')).map((line) => line.slice(1));
}
