import { join } from 'node:path';
import { statOf } from '../../core/files.ts';
import { readUserText } from '../../core/user-text.ts';

export const INCLUDE_FILE = '.worktreeinclude';

/** Editors' and agents' local settings, from the top of the worktree. */
const LOCAL_SETTINGS = [
  '.claude/settings.local.json',
  '.codex/config.toml',
  '.cursor/mcp.json',
  '.gemini/settings.json',
  '.gemini/.env',
  '.mcp.json',
  'opencode.json',
  '.vscode/settings.json',
  '.vscode/launch.json',
  '.vscode/tasks.json',
  '.vscode/mcp.json',
  '.zed/settings.json',
  '.zed/tasks.json',
];
/** These count in any directory. A directory named `.env` is a Python environment, and does not. */
const LOCAL_FILE = /(^|\/)(\.env[^/]*|\.dev\.vars|CLAUDE\.local\.md|AGENTS\.override\.md)$/;

/** Gitignore patterns. Paths are from the top of the worktree, and a directory's ends in `/`. */
export interface Patterns {
  matches(path: string): boolean;
  /** False only if nothing in the directory can match. */
  mayMatchIn(directory: string): boolean;
}

/** Of the ignored entries of the worktree at `root`, the files that every new worktree gets. */
export function localFiles(root: string, ignored: readonly string[]): string[] {
  const isIgnored = (path: string): boolean =>
    ignored.some((entry) => entry === path || (entry.endsWith('/') && path.startsWith(entry)));
  const settings = LOCAL_SETTINGS.filter(
    (path) => isIgnored(path) && statOf(join(root, path))?.isDirectory() === false,
  );
  return [...new Set([...ignored.filter((entry) => LOCAL_FILE.test(entry)), ...settings])];
}

/** Undefined if the worktree has no such file. */
export async function readIncludes(root: string): Promise<Patterns | undefined> {
  const text = readUserText(join(root, INCLUDE_FILE));
  return text === undefined ? undefined : compilePatterns(text.split('\n'));
}

export async function compilePatterns(lines: readonly string[]): Promise<Patterns> {
  const patterns = lines
    .map((line) => line.replace(/^\s+|(?<!\\)\s+$/g, ''))
    .filter((line) => line && !line.startsWith('#'));
  if (patterns.length === 0) return { matches: () => false, mayMatchIn: () => false };
  const { default: ignore } = await import('ignore');
  const matcher = ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns);
  // A pattern with a slash before its end is anchored: what it matches starts with its text up to the first wildcard.
  const starts = patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) => (/\/./.test(pattern) ? pattern.replace(/^\/|[*?[\\].*/gs, '') : ''));
  return {
    matches: (path) => matcher.ignores(path),
    mayMatchIn: (directory) => starts.some((start) => start.startsWith(directory) || directory.startsWith(start)),
  };
}
