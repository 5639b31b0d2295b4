import type { Git, Sha } from '../run.ts';

/** One path's change between two trees. */
export interface FilePatch {
  path: string;
  /** The old path of a rename. */
  from?: string;
  status: 'added' | 'modified' | 'deleted' | 'renamed';
  before: TreeEntry;
  after: TreeEntry;
  added: number;
  removed: number;
  binary: boolean;
  /** The hunks, from the first `@@` line on. Bytes that are not UTF-8 become replacement characters. */
  lines: string[];
  /** Whether `lines` holds only the start of the hunks. */
  cut: boolean;
}

/** The mode of a path that does not exist is `000000`. */
export interface TreeEntry {
  mode: string;
  sha: Sha;
}

const LONGEST_LINE = 20_000;
/** When the patches of all files together are larger than this, less of each is kept. */
const MOST_KEPT = 12_000_000;
const LEAST_KEPT_PER_FILE = 1000;
/** The bytes of memory that a kept line takes beyond its text. */
const LINE_OVERHEAD = 24;
const STATUSES: Record<string, FilePatch['status']> = { A: 'added', D: 'deleted', R: 'renamed' };
const [NUL, NEWLINE, PLUS, MINUS, AT, LETTER_D] = [0, 10, 43, 45, 64, 100];

/**
 * Every change between two trees, with exact counts, in bounded memory: at most `keep(file)` bytes of each patch
 * are kept. The user's diff drivers and settings are not used, as a textconv driver could put decrypted text here.
 */
export async function readPatches(
  git: Git,
  from: Sha,
  to: Sha,
  keep: (file: FilePatch) => number,
): Promise<FilePatch[]> {
  const parser = new PatchParser(keep);
  const format = ['-r', '-z', '--raw', '--patch', '--find-renames', '-l1000', '--unified=3', '--submodule=short'];
  const neutral = ['--no-ext-diff', '--no-textconv', '--no-color', '--ignore-submodules=none'];
  await git.run(['diff-tree', ...format, ...neutral, from, to, '--'], {
    config: ['diff.suppressBlankEmpty=false'],
    onOutput: (chunk) => parser.write(chunk),
  });
  return parser.files;
}

/** Git's output has a NUL-terminated record for each path, then an empty record, then the patches in the same order. */
class PatchParser {
  readonly files: FilePatch[] = [];
  private terminator = NUL;
  private unfinished: Buffer | undefined;
  private fields: string[] = [];
  private index = -1;
  private header = '';
  private inHunks = false;
  /** Bytes that the current file may still keep. */
  private room = 0;
  private kept = 0;
  private limit = Number.POSITIVE_INFINITY;

  constructor(private readonly keep: (file: FilePatch) => number) {}

  write(chunk: Buffer): void {
    for (let start = 0; start < chunk.length; ) {
      const found = chunk.indexOf(this.terminator, start);
      const end = found < 0 ? chunk.length : found;
      if (found >= 0 && !this.unfinished) this.take(chunk, start, Math.min(end, start + LONGEST_LINE));
      else {
        const head = this.unfinished ?? Buffer.alloc(0);
        const more = chunk.subarray(start, Math.min(end, start + LONGEST_LINE - head.length));
        const piece = more.length > 0 ? Buffer.concat([head, more]) : head;
        this.unfinished = found < 0 ? piece : undefined;
        if (found >= 0) this.take(piece, 0, piece.length);
      }
      start = end + 1;
    }
  }

  private take(bytes: Buffer, start: number, end: number): void {
    const first = bytes[start];
    const file = this.files[this.index];
    if (this.terminator === NUL) this.takeField(bytes.toString('utf8', start, end));
    else if (!file || first === LETTER_D || !(this.inHunks || first === AT)) {
      this.takeHeader(bytes.toString('utf8', start, end));
    } else {
      this.inHunks = true;
      if (first === PLUS) file.added++;
      if (first === MINUS) file.removed++;
      const cost = end - start + LINE_OVERHEAD;
      file.cut ||= cost > this.room;
      if (file.cut) return;
      file.lines.push(bytes.toString('utf8', start, end));
      this.room -= cost;
      this.kept += cost;
    }
  }

  private takeField(field: string): void {
    if (!field) this.terminator = NEWLINE;
    this.fields.push(field);
    const [record = '', first, second] = this.fields;
    const [oldMode = '', newMode = '', oldSha = '', newSha = '', letters = ''] = record.slice(1).split(' ');
    const status = STATUSES[letters.charAt(0)] ?? 'modified';
    const path = status === 'renamed' ? second : first;
    if (!path) return;
    const sides = { before: { mode: oldMode, sha: oldSha }, after: { mode: newMode, sha: newSha } };
    const from = second && first;
    this.files.push({ path, from, status, ...sides, added: 0, removed: 0, binary: false, lines: [], cut: false });
    this.fields = [];
  }

  private takeHeader(line: string): void {
    if (line.startsWith('diff --git ')) {
      // A file that becomes a link has two patches under the same header.
      if (line !== this.header) this.index++;
      this.header = line;
      this.inHunks = false;
      if (this.kept > MOST_KEPT && this.limit > LEAST_KEPT_PER_FILE) this.keepLess();
    }
    const file = this.files[this.index];
    if (!file) return;
    this.room = Math.min(this.limit, this.keep(file));
    file.binary ||= line.startsWith('Binary files ');
  }

  /** Halves the limit for each file, and cuts the patches that have been read down to the new limit. */
  private keepLess(): void {
    this.limit = Math.max(LEAST_KEPT_PER_FILE, Math.min(this.limit, this.kept / this.index) / 2);
    this.kept = 0;
    for (const file of this.files.slice(0, this.index)) {
      let size = 0;
      const lines = file.lines.filter((line) => {
        size += line.length + LINE_OVERHEAD;
        return size <= this.limit;
      });
      this.kept += Math.min(size, this.limit);
      Object.assign(file, { lines, cut: file.cut || size > this.limit });
    }
  }
}
