import { readdirSync, readFileSync } from 'node:fs';
import type { Directory } from '../support/sandbox.ts';

/** A worktree made by plain git, beside the repository. */
export async function addWorktree(repo: Directory, branch: string, from = 'main') {
  const worktree = repo.at('..', 'trees', branch);
  await repo.git('worktree', 'add', '-q', '-b', branch, worktree.path, from);
  return worktree;
}

/** Thirty numbered lines, some of them replaced. */
export function lines(edits: Record<number, string> = {}) {
  return Array.from({ length: 30 }, (_, index) => `${edits[index + 1] ?? `line ${index + 1}`}\n`).join('');
}

/** The git subcommands that a command starts, by its own `-v` account. */
export async function childrenOf(directory: Directory, ...args: string[]) {
  const { stderr } = await directory.attempt(...args, '-v');
  return [...stderr.matchAll(/^\$ git (?:--\S+ )*(\S+)/gm)].map(([, name]) => name).sort();
}

/** The rows of `git worktree-list --json`, by branch. */
export async function rowsOf(directory: Directory, ...args: string[]) {
  const rows = await directory.json('worktree-list', ...args);
  return Object.fromEntries(rows.map((row) => [row.branch ?? row.path, row]));
}

export const mapRows = (rows, pick) => Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, pick(row)]));

/** The name and contents of every file in the git directory, but for our caches. */
export function gitFiles(repo: Directory) {
  return readdirSync(repo.at('.git').path, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.parentPath.endsWith('/worktree-llm/cache'))
    .map(({ parentPath, name }) => [parentPath, name, readFileSync(`${parentPath}/${name}`, 'hex')]);
}
