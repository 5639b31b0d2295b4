import { createHash } from 'node:crypto';
// Random ids, digests, and the file names that are made from them.

export function randomId(): string {
  return Math.floor(Math.random() * 2 ** 32)
    .toString(16)
    .padStart(8, '0');
}

export function digest(contents: string | Uint8Array): string {
  return createHash('sha256').update(contents).digest('hex');
}

/** A readable file name that no other text shares, even on a disk that ignores case. */
export function fileNameFor(text: string): string {
  // 64-bit FNV-1a. Stored state is found by these names, so they can never change.
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return `${readablePart(text)}-${hash.toString(16).padStart(16, '0')}`;
}

/** What `fileNameFor` puts before the hash. */
export function readablePart(text: string): string {
  return text
    .replace(/[^\w-]+/g, '-')
    .replace(/^-/, '')
    .slice(-60);
}
