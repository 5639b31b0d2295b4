import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readText } from '../../core/files.ts';

/** Hides paths, relative to the top of every worktree, from git without touching a tracked file. */
export function excludePaths(commonDir: string, paths: readonly string[]): void {
  const file = join(commonDir, 'info', 'exclude');
  const text = readText(file) ?? '';
  const present = new Set(text.split(/\r?\n/));
  const patterns = paths.map((path) => `/${path.replace(/[\\*?[]| $/g, '\\$&').replaceAll('\n', '?')}`);
  const missing = patterns.filter((pattern) => !present.has(pattern));
  if (missing.length === 0) return;
  mkdirSync(dirname(file), { recursive: true });
  // One append is atomic, so commands that run together cannot lose each other's lines.
  appendFileSync(file, `${text === '' || text.endsWith('\n') ? '' : '\n'}${missing.join('\n')}\n`);
}
