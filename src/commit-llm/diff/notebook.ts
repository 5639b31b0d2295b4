import { structuredPatch } from 'diff';
import type { FilePatch } from '../../git/diff/patch-stream.ts';
import type { FileKind } from './file-kinds.ts';
import type { Versions } from './file-versions.ts';

type Converted = FilePatch & { kind: FileKind; versions?: Versions };

/** Beyond this many changed lines, comparing takes too long. */
const MOST_EDITS = 5000;

/**
 * Turns a Jupyter notebook's patch into a diff of its cells' source. Outputs hold images and data, and are left out.
 */
export function asCellSource(file: FilePatch, versions: Versions | undefined): Converted {
  const withheld: Converted = { ...file, kind: versions ? 'generated' : 'oversized', lines: [] };
  const [before, after] = [versions?.before, versions?.after].map(cellSource);
  if (before === undefined || after === undefined) return withheld;
  const patch = structuredPatch('', '', before, after, '', '', { context: 3, maxEditLength: MOST_EDITS });
  if (!patch) return withheld;
  // The line numbers are not those of the file. The hunk header therefore differs from git's, which makes `--split`
  // keep the file in one commit.
  const lines = patch.hunks.flatMap((hunk) => [
    `@@ cells -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines,
  ]);
  const count = (sign: string): number => lines.filter((line) => line.startsWith(sign)).length;
  return {
    ...file,
    kind: 'notebook',
    lines,
    added: count('+'),
    removed: count('-'),
    cut: false,
    versions: { before, after },
  };
}

/** Undefined if the text is no notebook. */
function cellSource(json: string | undefined): string | undefined {
  if (!json) return json;
  try {
    const { cells } = JSON.parse(json.replace(/^\uFEFF/, '')) as {
      cells: { cell_type: string; source: string | string[] }[];
    };
    return cells.map(({ cell_type, source }) => `# %% ${cell_type}\n${[source].flat().join('').trimEnd()}\n`).join('');
  } catch {
    return undefined;
  }
}
