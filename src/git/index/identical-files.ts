// Uncommitted files that are already as a commit has them, such as the originals of changes that were carried away.
import { join } from 'node:path';
import { withScratchDirectory } from '../../core/scratch.ts';
import type { Repository } from '../repository.ts';
import type { Git, Sha } from '../run.ts';
import type { Worktree } from '../worktrees/worktrees.ts';
import { PrivateIndex } from './private-index.ts';

const PATHS_FROM_INPUT = ['--pathspec-from-file=-', '--pathspec-file-nul'];

/** Those of `paths` that have the commit's contents and mode, or are absent from both. Stores no object. */
export function identicalAmong(repo: Repository, worktree: Worktree, paths: string[], commit: Sha): Promise<string[]> {
  return withScratchDirectory(async (scratch) => {
    const { git } = new PrivateIndex(repo.at(worktree), join(worktree.gitDir, 'index'), join(scratch, 'index'));
    const update = ['update-index', '--add', '--remove', '--info-only', '-z', '--stdin'];
    // Git refuses a directory, which is never identical to a file.
    if ((await git.run(update, { input: `${paths.join('\0')}\0`, allow: [128] })).status !== 0) return [];
    const flags = ['--cached', '-z', '--name-only', '--no-renames', '--ignore-submodules=none'];
    const different = new Set(await git.fields(['diff-index', ...flags, commit, '--']));
    return paths.filter((path) => !different.has(path));
  });
}

/** Makes `paths` uncommitted changes again: the files as `commit` has them, and staged as the tree `index` has them. */
export async function restoreUncommitted(git: Git, paths: string[], commit: Sha, index: Sha): Promise<void> {
  const input = paths.join('\0');
  await git.run(['--literal-pathspecs', 'restore', `--source=${commit}`, '--worktree', ...PATHS_FROM_INPUT], { input });
  await git.run(['--literal-pathspecs', 'reset', '--quiet', ...PATHS_FROM_INPUT, index], { input });
}
