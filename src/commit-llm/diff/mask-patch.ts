import { maskSecrets } from '../../secrets/mask.ts';
import { MASK } from '../../secrets/text.ts';
import type { Versions } from './file-versions.ts';
import { hunkStart, sideOf } from './hunks.ts';

/**
 * A line that a hunk's header quotes may have been cut if it has this many bytes. Git cuts it at 80 bytes, and then
 * drops trailing spaces and a broken character.
 */
const CUT_HEADING = 75;
const HEADING_START = 16;
/** In source code, no finder looks further from a secret than this many lines. */
const REACH = 300;
const SOURCE_CODE = /\.([cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|php|cs|c|h|cc|cpp)$/;
/** In these formats, the name that makes a value secret may be any number of lines away. */
const FAR_REACHING = /kind\W+Secret|kubernetes_secret|secretGenerator|insert into/i;

type Patch = { path: string; lines: readonly string[]; versions?: Versions };

/**
 * A file's patch, line for line, with its secrets masked. Each version of the file is masked as a whole, since what
 * makes a value secret may lie outside the hunk. If the versions were too large to read, the hunks stand for them.
 */
export function maskPatch(file: Patch, known: readonly string[]): string[] {
  const { path, lines, versions } = file;
  const before = maskedLines(file, '-', known);
  const after = maskedLines(file, '+', known);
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
    // If the two versions mask different parts of a context line, either result would show a secret, so all is masked.
    const masked = old && fresh && old !== fresh ? MASK : (old ?? fresh);
    return masked === undefined ? line : sign + masked;
  });
}

/** The lines of one version that masking alters, by their index. Only those in or near a hunk are sure to be there. */
export function maskedLines(
  file: Patch,
  sign: '+' | '-',
  known: readonly string[],
): Map<number, { plain: string; masked: string }> {
  const { path } = file;
  const text = relevantText(file, sign);
  const result = maskSecrets(text, known, path);
  if (result === text) return new Map();
  const masked = result.split('\n');
  return new Map(
    text
      .split('\n')
      .flatMap((plain, index) => (plain === masked[index] ? [] : [[index, { plain, masked: masked[index] ?? MASK }]])),
  );
}

/** One version of the file. To save time, the lines of source code that cannot bear on a hunk are left blank. */
function relevantText({ path, lines, versions }: Patch, sign: '+' | '-'): string {
  if (!versions) return sideOf(lines, sign).join('\n');
  const text = sign === '-' ? versions.before : versions.after;
  const headers = lines.filter((line) => line.startsWith('@'));
  if (!SOURCE_CODE.test(path) || headers.length > 50 || FAR_REACHING.test(text)) return text;
  const all = text.split('\n');
  const isNear = new Uint8Array(all.length);
  for (const header of headers) {
    const start = hunkStart(header)[sign === '-' ? 0 : 1];
    isNear.fill(1, Math.max(0, start - REACH), start + lines.length + REACH);
    const heading = header.replace(/^@@.*?@@ ?/, '').slice(0, HEADING_START);
    const quoted = heading ? all.findLastIndex((line, index) => index < start && line.startsWith(heading)) : -1;
    if (quoted >= 0) isNear.fill(1, Math.max(0, quoted - REACH), quoted + 1);
  }
  return all.map((line, index) => (isNear[index] ? line : '')).join('\n');
}

/**
 * The part of the line quoted in a hunk's header that is safe to show. Masking cannot recognise a value that git has
 * cut short, or a lone line of a private key, so those are dropped.
 */
function safePartOf(heading: string): string {
  if (/^[A-Za-z0-9+/=]+$/.test(heading)) return '';
  return Buffer.byteLength(heading) < CUT_HEADING ? heading : heading.replace(/["'`].*|[^\s(=]*$/s, '');
}
