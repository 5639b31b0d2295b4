import { join } from 'node:path';
import ignore from 'ignore';
import { readUserText } from '../../core/user-files/user-text.ts';

export const INCLUDE_FILE = '.worktreeinclude';

/** Gitignore patterns. Paths are from the top of the worktree, and a directory's path ends in `/`. */
export interface Patterns {
  matches(path: string): boolean;
  /** False only if nothing in the directory can match. */
  mayMatchIn(directory: string): boolean;
}

/** What `.worktreeinclude` lists; undefined if the worktree has no such file. */
export function readIncludes(root: string): Patterns | undefined {
  const lines = includeLines(root);
  return lines && compilePatterns(lines.filter((line) => !line.startsWith('!')));
}

/**
 * The patterns after a `!` in `.worktreeinclude`. They are kept apart because gitignore's own rules would let a later
 * line, or a listed parent directory, bring such a file back.
 */
export function readExceptions(root: string): string[] {
  return (includeLines(root) ?? []).filter((line) => line.startsWith('!')).map((line) => line.slice(1));
}

export function compilePatterns(lines: readonly string[]): Patterns {
  const patterns = lines.map(trimmed).filter((line) => line && !line.startsWith('#'));
  if (patterns.length === 0) return { matches: () => false, mayMatchIn: () => false };
  const matcher = ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns);
  // A pattern with a slash before its end is anchored: what it matches starts with its text up to the first wildcard.
  const starts = patterns.map((pattern) => (/\/./.test(pattern) ? pattern.replace(/^\/|[*?[\\].*/gs, '') : ''));
  return {
    matches: (path) => matcher.ignores(path),
    mayMatchIn: (directory) => starts.some((start) => start.startsWith(directory) || directory.startsWith(start)),
  };
}

const includeLines = (root: string): string[] | undefined =>
  readUserText(join(root, INCLUDE_FILE))?.split('\n').map(trimmed);

const trimmed = (line: string): string => line.replace(/^\s+|(?<!\\)\s+$/g, '');
