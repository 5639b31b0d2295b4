import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { bestEffort } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import type { Git } from '../run.ts';
import type { Worktree } from './worktrees.ts';

/** Past these limits, a `git status` costs less than reading the files. */
const MOST_PATHS = 1000;
const LARGEST_FILE = 1_000_000;

interface Paths {
  /** Each file is compared as a whole, so a path that is a directory in HEAD always counts as edited. */
  files: ReadonlySet<string>;
  /** A directory counts as edited only if it is no longer a directory. */
  directories: ReadonlySet<string>;
}

interface CommittedEntry {
  id: string;
  type: string;
  size: number;
}

/**
 * The worktrees in which one of the paths may differ from HEAD, found with one child process for them all. It errs
 * towards "may": a link, a submodule or a file that a filter converts always counts.
 */
export async function mayHaveEdited(
  git: Git,
  worktrees: readonly Worktree[],
  { files, directories }: Paths,
): Promise<Worktree[]> {
  const paths = [...files, ...directories];
  const present = worktrees.filter(({ missing, head }) => head && !missing);
  if (paths.length > MOST_PATHS || paths.some((path) => /[\r\n]/.test(path))) return present;
  const names = [...new Set(present.flatMap(({ head }) => paths.map((path) => `${head}:${path}`)))];
  const committed = await describeObjects(git, names);
  const isUnchanged = ({ path: top, head }: Worktree, path: string): boolean => {
    const object = committed.get(`${head}:${path}`);
    if (object?.type === 'tree') return !files.has(path) && !!statOf(`${top}/${path}`)?.isDirectory();
    return matches(`${top}/${path}`, object);
  };
  return present.filter((worktree) => !paths.every((path) => bestEffort(() => isUnchanged(worktree, path))));
}

async function describeObjects(git: Git, names: string[]): Promise<Map<string, CommittedEntry>> {
  if (names.length === 0) return new Map();
  const lines = await git.lines(['cat-file', '--batch-check'], { input: `${names.join('\n')}\n` });
  return new Map(
    names.flatMap((name, index) => {
      const [, id, type = '', size] = /^([0-9a-f]+) (\w+) (\d+)$/.exec(lines[index] ?? '') ?? [];
      return id ? [[name, { id, type, size: Number(size) }]] : [];
    }),
  );
}

function matches(path: string, committed: CommittedEntry | undefined): boolean {
  const stats = statOf(path);
  if (!stats || !committed) return !stats && !committed;
  if (!stats.isFile() || stats.size !== committed.size || stats.size > LARGEST_FILE) return false;
  const hash = createHash(committed.id.length === 40 ? 'sha1' : 'sha256');
  return hash.update(`blob ${stats.size}\0`).update(readFileSync(path)).digest('hex') === committed.id;
}
