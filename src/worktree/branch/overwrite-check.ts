import { dirname, join } from 'node:path';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { listed, strong } from '../../core/text.ts';
import type { StatusEntry } from '../../git/index/status.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';

/**
 * Refuses to write `paths` over uncommitted work, or over ignored files, which git would replace without a word.
 * `writer`, such as "Merging topic", begins the error's sentence.
 */
export function refuseOverlap(
  worktree: Worktree,
  status: readonly StatusEntry[],
  paths: readonly string[],
  writer: string,
): void {
  const files = overlapOf(worktree, status, paths);
  if (files.length > 0) throw wouldOverwrite(worktree, files, writer);
}

/** The uncommitted or ignored files that writing `paths` would replace. */
export function overlapOf(worktree: Worktree, status: readonly StatusEntry[], paths: readonly string[]): string[] {
  const written = new Set(paths);
  const parents = new Set(paths.flatMap(parentsOf));
  const files = new Set<string>();
  // Git never writes inside a submodule.
  for (const { path, from } of status.filter(({ submodule, staged }) => !submodule || staged !== '.')) {
    const name = path.replace(/\/$/, '');
    if (from && written.has(from)) files.add(from);
    if ([name, ...parentsOf(name)].some((each) => written.has(each))) files.add(name);
    else if (parents.has(name) && name === path) files.add(name);
    else if (parents.has(name)) {
      // The status names a whole untracked or ignored directory, so the files inside are looked for on disk.
      const inside = [...written, ...parents].filter((each) => each.startsWith(path));
      for (const each of inside) {
        const stats = statOf(join(worktree.path, each));
        if (stats && (written.has(each) || !stats.isDirectory())) files.add(each);
      }
    }
  }
  return [...files];
}

export function wouldOverwrite(worktree: Worktree, files: string[], writer: string): Failure {
  const message = `${writer} would overwrite ${strong(listed(files))} in ${worktree.path}`;
  const hint = 'Commit those changes or move them aside, then run the same command again';
  return new Failure('overlap', message, { hint, files });
}

function parentsOf(path: string): string[] {
  const parent = dirname(path);
  return parent === '.' ? [] : [parent, ...parentsOf(parent)];
}
