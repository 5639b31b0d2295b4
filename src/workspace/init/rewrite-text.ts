import { readFileSync } from 'node:fs';
import { unlessMissing, writeAtomically } from '../../core/files.ts';
import { readUserText } from '../../core/user-files/user-text.ts';

/** Writes what `readUserText` will read back as `text`, in UTF-8 with the file's own line ending. */
export function rewriteUserText(path: string, text: string): void {
  if (readUserText(path) === text) return;
  const usesCrlf = /\r\0?\n/.test(unlessMissing(() => readFileSync(path, 'latin1')) ?? '');
  writeAtomically(path, usesCrlf ? text.replaceAll('\n', '\r\n') : text);
}
