import { posix } from 'node:path';
import { groupBy } from '../../core/group-by.ts';
import { maskValues } from '../../secrets/mask.ts';
import { maskWithSecretlint } from '../../secrets/secretlint.ts';
import { MASK } from '../../secrets/text.ts';
import { clip, sizeOf, takeLines } from './cut-text.ts';
import { fileLine, listFiles } from './file-list.ts';
import { maskPatch } from './mask-patch.ts';
import type { ChangedFile } from './read-change.ts';
import { withWordDiffs } from './word-diff.ts';

export interface FittedDiff {
  text: string;
  /** The paths in whose shown lines a secret was masked. */
  masked: string[];
  /** How many files lost lines for want of room. */
  shortened: number;
}

interface Guards {
  /** Values to mask wherever they appear. */
  knownSecrets: readonly string[];
  /** Makes text safe to put between the prompt's tags. */
  defuse(text: string): string;
}

/** A patch up to this size is never cut while there is room for it. */
const SMALL_PATCH = 6000;
const DATA_SAMPLE = 2000;
/** A share of fewer bytes than this is too little of a patch to be useful. */
const LEAST_SHARE = 500;
const LEAST_OF_LINE = 200;
/**
 * A cut patch needs this many lines to be worth showing: its heading, a hunk's header, one line and the cut's notice.
 */
const LEAST_LINES = 4;
const LISTING_SHARE = 0.3;
const CUT_NOTICE = '[the rest of this file is not shown]';

/**
 * The change as text of at most `room` bytes: every path with its counts, then patches. Small patches of source come
 * first and whole, and the others share what is left equally.
 */
export async function fitDiff(files: readonly ChangedFile[], room: number, guards: Guards): Promise<FittedDiff> {
  const candidates = byPriority(files.filter(({ lines }) => lines.length > 0));
  const wanted = candidates.reduce((sum, { size }) => sum + size, 0);
  const listing = listFiles(files, Math.max(room * LISTING_SHARE, room - wanted) - 1).map((line) =>
    guards.defuse(maskValues(line, guards.knownSecrets)),
  );
  let left = room - sizeOf(listing);
  const patches = new Map<ChangedFile, Patch>();
  const show = async (file: ChangedFile, share: number, whole: boolean): Promise<void> => {
    const patch = await renderPatch(file, file.kind === 'data' ? Math.min(share, DATA_SAMPLE) : share, guards);
    if (!patch || (whole && patch.cut)) return;
    patches.set(file, patch);
    left -= sizeOf(patch.lines);
  };

  for (const { file, size } of candidates) {
    if (file.kind !== 'data' && size <= Math.min(left, SMALL_PATCH)) await show(file, left, true);
  }
  const rest = candidates.filter(({ file }) => !patches.has(file)).slice(0, Math.max(1, left / LEAST_SHARE));
  // The smallest patch goes first, so that the part of its share that it does not need goes to the larger patches.
  rest.sort((a, b) => a.size - b.size);
  for (const [index, { file }] of rest.entries()) await show(file, left / (rest.length - index), false);

  return {
    text: [...listing, ...files.flatMap((file) => patches.get(file)?.lines ?? [])].join('\n'),
    masked: files.filter((file) => patches.get(file)?.masked).map(({ path }) => path),
    shortened: candidates.filter(({ file }) => patches.get(file)?.cut ?? true).length,
  };
}

/** Source comes before prose, and prose before data. Within each, a large patch in a crowded directory comes last. */
function byPriority(files: readonly ChangedFile[]): { file: ChangedFile; size: number }[] {
  const crowds = groupBy(files, ({ path }) => posix.dirname(path));
  const areas = groupBy(files, ({ path }) => path.split('/')[0] ?? '');
  return files
    .map((file) => {
      const full = sizeOf([heading(file), ...file.lines]);
      const size = file.kind === 'data' ? Math.min(full, DATA_SAMPLE) : full;
      const crowd = crowds.get(posix.dirname(file.path))?.length ?? 1;
      const area = areas.get(file.path.split('/')[0] ?? '')?.length ?? 1;
      return {
        file,
        size,
        rank: ['source', 'notebook', 'prose', 'data'].indexOf(file.kind),
        weight: size * crowd * area,
      };
    })
    .sort((a, b) => a.rank - b.rank || a.weight - b.weight);
}

interface Patch {
  lines: string[];
  cut: boolean;
  masked: boolean;
}

const heading = (file: ChangedFile): string => `\n=== ${fileLine(file)}`;

async function renderPatch(
  file: ChangedFile,
  share: number,
  { knownSecrets, defuse }: Guards,
): Promise<Patch | undefined> {
  // More than the patch's share is read, because word diffs and the cutting of long lines will shrink it. Masking comes
  // before both, as they could split a secret so that it is no longer recognised.
  const source = takeLines(file.lines, 4 * share + 50_000);
  const masked = await maskWithSecretlint(maskPatch({ ...file, lines: source }, knownSecrets).join('\n'));
  const body = withWordDiffs(masked.replace(/\r$/gm, '').split('\n'), file.kind === 'prose');
  // One long line must not use up the share of a patch that has to be cut.
  const longest = sizeOf(body) < share ? share : Math.max(LEAST_OF_LINE, share / 10);
  const lines = [maskValues(heading(file), knownSecrets), ...body.map((line) => clip(line, longest))].map(defuse);
  const cut = file.cut || source.length < file.lines.length || sizeOf(lines) > share || longest < share;
  const shown = cut ? [...takeLines(lines, share - sizeOf([CUT_NOTICE])), CUT_NOTICE] : lines;
  if (cut && shown.length < LEAST_LINES) return undefined;
  return { lines: shown, cut, masked: masked.split(MASK).length > source.join('').split(MASK).length };
}
