// The files by which a linked worktree and its git directory name each other. `git worktree move` refuses a worktree
// with submodules, and `git worktree repair` rewrites the links of every other worktree too.
import { rmSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { readText, statOf, writeAtomically } from '../../core/files.ts';
import { gitDirOf } from '../discovery.ts';
import type { Git } from '../run.ts';
import { submoduleStores } from '../submodules/git-dirs.ts';
import { linkedRegistration } from './worktrees.ts';

export interface Linked {
  path: string;
  gitDir: string;
}

/**
 * Writes the links between a worktree and its git directory. `now` is where the two directories are, if they have yet
 * to be moved into place. Relative links stay relative.
 */
export function writeLinks({ path, gitDir }: Linked, now: Linked = { path, gitDir }): void {
  const isRelative = readText(join(now.gitDir, 'gitdir'))?.startsWith('.');
  const link = (from: string, to: string): string => (isRelative ? relative(from, to) : to);
  if (statOf(now.path)) writeAtomically(join(now.path, '.git'), `gitdir: ${link(path, gitDir)}\n`);
  if (statOf(now.gitDir)) writeAtomically(join(now.gitDir, 'gitdir'), `${link(gitDir, join(path, '.git'))}\n`);
}

/** Where a missing worktree is, if it or the repository was moved. `guesses` are more places to look. */
export function findMoved(
  { path, gitDir }: Linked,
  commonDir: string,
  guesses: readonly string[] = [],
): Linked | undefined {
  const parts = path.split(sep);
  const alongside = parts.map((_, index) => join(dirname(commonDir), ...parts.slice(index)));
  for (const place of [path, ...guesses, ...alongside]) {
    const named = bestEffort(() => statOf(join(place, '.git'))?.isFile() && gitDirOf(place));
    if (!named || basename(named) !== basename(gitDir)) continue;
    // In a copy of a repository, the original's git directory is still there.
    const isCopy = place !== path && alongside.includes(place) && linkedRegistration(named)?.path === path;
    if (named === gitDir || !statOf(named) || isCopy) return { path: place, gitDir: named };
  }
  return undefined;
}

/** After a worktree or its git directory has moved, makes its submodules and their stores find each other again. */
export async function relinkSubmodules(git: Git, before: Linked, after: Linked): Promise<void> {
  if (before.path === after.path && before.gitDir === after.gitDir) return;
  for (const store of submoduleStores(after.gitDir)) {
    const setting = ['config', '--file', join(store, 'config'), 'core.worktree'];
    const named = await git.text(setting, { allow: [1] });
    const oldStore = join(before.gitDir, relative(after.gitDir, store));
    const checkout = join(after.path, relative(before.path, resolve(oldStore, named)));
    if (!named || !statOf(join(checkout, '.git'))?.isFile()) continue;
    await git.run([...setting, isAbsolute(named) ? checkout : relative(store, checkout)]);
    writeAtomically(join(checkout, '.git'), `gitdir: ${relative(checkout, store)}\n`);
  }
}

export function unlockWorktree({ gitDir }: Pick<Linked, 'gitDir'>): void {
  rmSync(join(gitDir, 'locked'), { force: true });
}

/** Git writes the index when it has checked out the last file. */
export function isFilled({ gitDir }: Pick<Linked, 'gitDir'>): boolean {
  return statOf(join(gitDir, 'index')) !== undefined;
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

export async function detachHead(git: Git, commit: string): Promise<void> {
  await git.run(['update-ref', '--no-deref', '-m', 'worktree-llm: undo', 'HEAD', commit]);
}
