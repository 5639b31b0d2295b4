import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readText, statOf, unlessMissing, writeAtomically } from '../../core/files.ts';
import { asLines, type Git, type Sha } from '../run.ts';

export interface ReflogEntry {
  commit: Sha;
  /** In Unix milliseconds. */
  time: number;
  /** Git writes these in English in every locale. */
  message: string;
}

/** The time that git takes grows with the square of the number of reflogs that it walks together. */
export const MOST_REFLOGS_FOR_GIT = 250;

/** The entries of each ref, newest first, from one child process. A ref that keeps no reflog is left out. */
export async function readReflogs(git: Git, refs: readonly string[]): Promise<Map<string, ReflogEntry[]>> {
  const logs = new Map<string, ReflogEntry[]>();
  if (refs.length === 0) return logs;
  const args = ['log', '--walk-reflogs', '--date=unix', '--format=%H %gD %gs', '--ignore-missing', '--stdin'];
  // Left to itself, git looks each name up in six places, to warn if it is ambiguous.
  const lines = await git.lines(args, { input: asLines(refs), config: ['core.warnAmbiguousRefs=false'] });
  for (const line of lines) {
    const [, commit = '', ref = '', seconds, message = ''] = /^(\S+) (\S+)@\{(\d+)\} (.*)/s.exec(line) ?? [];
    const entries = logs.get(ref) ?? [];
    logs.set(ref, entries);
    entries.push({ commit, time: 1000 * Number(seconds), message });
  }
  return logs;
}

export async function readReflog(git: Git, ref: string): Promise<ReflogEntry[]> {
  return (await readReflogs(git, [ref])).get(ref) ?? [];
}

/**
 * As `readReflogs`, but more than `MOST_REFLOGS_FOR_GIT` reflogs are read with `readReflogsToShow`. A caller that will
 * change something because of the answer must stay within that limit, so that git itself answers.
 */
export function readManyReflogs(
  repo: { git: Git; commonDir: string },
  refs: readonly string[],
): Promise<Map<string, ReflogEntry[]>> {
  return refs.length <= MOST_REFLOGS_FOR_GIT ? readReflogs(repo.git, refs) : readReflogsToShow(repo, refs);
}

/** As `readReflogs`, but with no child process, unless the repository uses reftable. Use it for showing only. */
export async function readReflogsToShow(
  { git, commonDir }: { git: Git; commonDir: string },
  refs: readonly string[],
): Promise<Map<string, ReflogEntry[]>> {
  if (statOf(join(commonDir, 'reftable'))) return readReflogs(git, refs);
  return new Map(refs.map((ref) => [ref, readReflogFile(commonDir, ref)]));
}

/** A reflog as git's `files` format stores it, newest first. */
function readReflogFile(commonDir: string, ref: string): ReflogEntry[] {
  const text = unlessMissing(() => readFileSync(`${commonDir}/logs/${ref}`, { encoding: 'utf8' })) ?? '';
  return [...text.matchAll(/^\w+ (\w+) [^>]*> (\d+) \S+\t?(.*)/gm)]
    .map(([, commit = '', seconds, message = '']) => ({ commit, time: 1000 * Number(seconds), message }))
    .reverse();
}

/** Drops the reflog entries whose objects `git gc` pruned while the git directory was in the trash. */
export async function dropDeadReflog(git: Git, gitDir: string): Promise<void> {
  const file = join(gitDir, 'logs', 'HEAD');
  const lines = readText(file)?.split('\n').filter(Boolean) ?? [];
  const commitsOf = (line: string): string[] => line.split(' ', 2).filter((sha) => /[^0]/.test(sha));
  const input = lines.flatMap(commitsOf).join('\n');
  const answers = await git.lines(['cat-file', '--batch-check'], { input });
  const alive = lines.filter((line) => commitsOf(line).every((sha) => !answers.includes(`${sha} missing`)));
  if (alive.length < lines.length) writeAtomically(file, alive.map((line) => `${line}\n`).join(''));
}
