import { asLines, type Git, type Sha } from '../run.ts';

const NEWLINE = 10;

/** Reads many blobs with one child process. A blob for which `keep` is false is left out, and never held in memory. */
export async function readBlobs(
  git: Git,
  blobs: readonly Sha[],
  keep: (blob: Sha, size: number) => boolean,
): Promise<Map<Sha, Buffer>> {
  const kept = new Map<Sha, Buffer[]>();
  let header = '';
  let parts: Buffer[] | undefined;
  /** The bytes still to come of the current blob, with the newline after it. */
  let left = 0;
  const onOutput = (chunk: Buffer): void => {
    for (let start = 0; start < chunk.length; ) {
      if (left > 0) {
        const part = chunk.subarray(start, start + left);
        parts?.push(part);
        start += part.length;
        left -= part.length;
        continue;
      }
      const end = chunk.indexOf(NEWLINE, start);
      header += chunk.toString('latin1', start, end < 0 ? undefined : end);
      if (end < 0) return;
      const [blob = '', , size] = header.split(' ');
      parts = size && keep(blob, Number(size)) ? [] : undefined;
      if (parts) kept.set(blob, parts);
      [header, start, left] = ['', end + 1, size ? Number(size) + 1 : 0];
    }
  };
  if (blobs.length > 0) await git.run(['cat-file', '--batch', '--buffer'], { input: asLines(blobs), onOutput });
  return new Map([...kept].map(([blob, pieces]) => [blob, Buffer.concat(pieces).subarray(0, -1)]));
}

export function readBlob(git: Git, blob: Sha): Promise<Buffer> {
  return git.bytes(['cat-file', 'blob', blob]);
}

export function writeBlob(git: Git, contents: Buffer): Promise<Sha> {
  return git.text(['hash-object', '-w', '--no-filters', '--stdin'], { input: contents });
}
