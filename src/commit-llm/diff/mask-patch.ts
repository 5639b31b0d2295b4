import { maskSecrets } from '../../secrets/mask.ts';
import { MASK } from '../../secrets/text.ts';
import { hunkStart, sideOf } from './hunks.ts';
import type { Versions } from './versions.ts';

/** Git cuts the line that it quotes in a hunk's header at 80 bytes, then drops spaces and a broken character. */
const CUT_HEADING = 75;
const HEADING_START = 16;

/**
 * A file's patch, line for line, with its secrets masked. Each version of the file is masked as a whole, since what
 * makes a value secret may lie outside the hunk. If the versions were too large to read, the hunks stand for them.
 */
export function maskPatch(
  file: { path: string; lines: readonly string[]; versions?: Versions },
  known: readonly string[],
): string[] {
  const { path, lines, versions } = file;
  const before = maskedLines(versions?.before ?? sideOf(lines, '-').join('\n'), known, path);
  const after = maskedLines(versions?.after ?? sideOf(lines, '+').join('\n'), known, path);
  const secretStarts = new Set([...before.values()].map(({ plain }) => plain.slice(0, HEADING_START).trimEnd()));
  let [oldIndex, newIndex] = [0, 0];
  return lines.map((line) => {
    const sign = line.charAt(0);
    if (sign === '\\') return line;
    if (sign === '@') {
      if (versions) [oldIndex, newIndex] = hunkStart(line);
      const [, range = line, heading = ''] = /^(@@.*?@@) (.*)/s.exec(line) ?? [];
      const isSecret = secretStarts.has(heading.slice(0, HEADING_START).trimEnd());
      return isSecret ? range : `${range} ${maskSecrets(safePartOf(heading), known, path)}`.trimEnd();
    }
    const old = sign === '+' ? undefined : before.get(oldIndex++)?.masked;
    const fresh = sign === '-' ? undefined : after.get(newIndex++)?.masked;
    // A line of context may give away different parts in the two versions.
    const masked = old && fresh && old !== fresh ? MASK : (old ?? fresh);
    return masked === undefined ? line : sign + masked;
  });
}

/** The lines that masking alters, by their index. */
function maskedLines(
  text: string,
  known: readonly string[],
  path: string,
): Map<number, { plain: string; masked: string }> {
  const result = maskSecrets(text, known, path);
  if (result === text) return new Map();
  const masked = result.split('\n');
  return new Map(
    text
      .split('\n')
      .flatMap((plain, index) => (plain === masked[index] ? [] : [[index, { plain, masked: masked[index] ?? MASK }]])),
  );
}

/** A hunk's header quotes an earlier line, which masking cannot judge if it is cut short or torn out of a key. */
function safePartOf(heading: string): string {
  if (/^[A-Za-z0-9+/=]+$/.test(heading)) return '';
  return Buffer.byteLength(heading) < CUT_HEADING ? heading : heading.replace(/["'`].*|[^\s(=]*$/s, '');
}
