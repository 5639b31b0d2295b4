import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Host } from '../../core/host.ts';
import { resolveCommit } from '../commits/resolve-commit.ts';
import { Git } from '../run.ts';

/**
 * Turns a clone with no checkout into a `.bare` directory and a `.git` file, and returns HEAD's branch. Unlike
 * `git clone --bare`, this way leaves a fetch refspec, the remote's HEAD, and no stale local copy of each remote
 * branch.
 */
export async function makeBare(host: Host, root: string): Promise<string | undefined> {
  renameSync(join(root, '.git'), join(root, '.bare'));
  writeFileSync(join(root, '.git'), 'gitdir: ./.bare\n');
  const git = new Git(host, root);
  await git.run(['config', 'core.bare', 'true']);
  return (await git.text(['branch', '--show-current'])) || undefined;
}

export async function addFirstWorktree(git: Git, path: string, branch: string): Promise<void> {
  const ref = `refs/heads/${branch}`;
  if (await resolveCommit(git, ref)) {
    await git.run(['worktree', 'add', '--quiet', '--', path, branch]);
    return;
  }
  // Before 2.42 git makes no worktree without a commit, so an empty clone gets a commit that nothing will refer to.
  const tree = await git.text(['mktree'], { input: '' });
  const config = ['user.name=git', 'user.email=git@localhost'];
  const commit = await git.text(['commit-tree', '--no-gpg-sign', '-m', 'Empty', tree], { config });
  await git.run(['worktree', 'add', '--quiet', '--detach', '--', path, commit]);
  await new Git(git.host, path).run(['symbolic-ref', 'HEAD', ref]);
}
