import { join } from 'node:path';
import { copyFileOrLink, statOf } from '../../core/files.ts';
import type { Git } from '../run.ts';

/**
 * Repeats one worktree's staged, unstaged and untracked changes in another, by way of patch files in `scratch`.
 * `git stash` is not used, as all worktrees share one stash.
 */
export async function copyChanges(from: Git, to: Git, scratch: string): Promise<void> {
  const layers = [
    { name: 'staged', diff: ['diff-index', '--cached', '--ita-invisible-in-index', 'HEAD'], apply: ['--index'] },
    { name: 'unstaged', diff: ['diff-files'], apply: [] },
  ];
  for (const { name, diff, apply } of layers) {
    const patch = join(scratch, name);
    await from.run([...diff, '--patch', '--binary', '--ignore-submodules', `--output=${patch}`, '--']);
    await to.run(['apply', '--allow-empty', '--whitespace=nowarn', ...apply, patch]);
  }
  const untracked = await from.fields(['ls-files', '-z', '--others', '--exclude-standard']);
  // A name that ends in a slash is another repository.
  for (const path of untracked.filter((name) => !name.endsWith('/') && statOf(join(from.cwd, name)))) {
    copyFileOrLink(join(from.cwd, path), join(to.cwd, path));
  }
}
