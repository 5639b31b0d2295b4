import { readFileSync, statSync } from 'node:fs';
import { Failure } from '../failure.ts';
import { unlessMissing } from '../files.ts';
import { byteSize, strong } from '../text.ts';

export const LARGEST_FILE = 1_000_000;

/** Reads a file as people save it: with a byte-order mark, in UTF-16, with any line ending. Undefined if absent. */
export function readUserText(path: string): string | undefined {
  const stats = unlessMissing(() => statSync(path, { throwIfNoEntry: false }));
  if (!stats) return undefined;
  if (!stats.isFile()) {
    throw new Failure('invalid_file', `${strong(path)} is not a regular file`, { hint: 'Replace it with a text file' });
  }
  refuseIfLarge(stats.size, path);
  return decodeUserText(readFileSync(path), path);
}

/** Decodes bytes as `readUserText` does. Errors call the bytes' source `name`. */
export function decodeUserText(bytes: Buffer, name: string): string {
  refuseIfLarge(bytes.length, name);
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split('\uFFFD')[0]?.split('\n').length;
    const message = `${strong(`${name}:${line}`)} is not valid ${encoding.toUpperCase()}`;
    throw new Failure('invalid_file', message, { hint: 'Save the file as UTF-8' });
  }
}

function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

function refuseIfLarge(size: number, name: string): void {
  if (size <= LARGEST_FILE) return;
  const message = `${strong(name)} is ${byteSize(size)}, over the limit of ${byteSize(LARGEST_FILE)}`;
  throw new Failure('invalid_file', message, { hint: 'Check that it is the right file, and shorten it' });
}
