import { join, resolve } from 'node:path';
import { removeTree } from '../../core/files.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { isExecutable } from '../../platform/run/find-program.ts';
import type { ProcessResult } from '../../platform/run/run-program.ts';
import { hooksDirectory } from '../config/hooks-directory.ts';
import { gitDirOf } from '../discovery.ts';
import type { Repository } from '../repository.ts';
import { Git, type Sha } from '../run.ts';
import { fillWorktree } from '../worktrees/add.ts';
import { copyGitCryptKeys, findGitCryptKeys } from '../worktrees/git-crypt.ts';
import type { Worktree } from '../worktrees/worktrees.ts';
import type { RemoteBranch } from './remotes.ts';

export interface Push {
  /** A commit or a full ref. */
  source: string;
  destination: RemoteBranch;
  /** The worktree that has the source's files. Git's pre-push hook and its check of submodules look there. */
  worktree: Worktree | undefined;
  /** Forces the push, but only over this commit. */
  replacing?: Sha;
}

/** Pushes as the user's own `git push` would from that worktree. The caller judges the result. */
export async function push(
  repo: Repository,
  { source, destination, worktree, replacing }: Push,
): Promise<ProcessResult> {
  const { remote, branch } = destination;
  const ref = `refs/heads/${branch}`;
  const lease = replacing ? [`--force-with-lease=${ref}:${replacing}`] : [];
  const args = ['push', '--quiet', ...lease, '--', remote, `${source}:${ref}`];
  const run = async (git: Git): Promise<ProcessResult> => {
    const config = [...(await mainWorktreeHooks(repo, git)), ...absoluteUrls(repo, remote)];
    return git.run(args, { allow: 'any', userConfig: true, config });
  };
  if (worktree) return run(repo.at(worktree));
  return (await prePushDirectory(repo.git)) ? inTemporaryWorktree(repo, source, run) : run(repo.git);
}

async function prePushDirectory(git: Git): Promise<string | undefined> {
  const directory = await hooksDirectory(git);
  return isExecutable(join(directory, 'pre-push')) ? directory : undefined;
}

/**
 * A setting that uses the main worktree's hooks where this worktree has none. A relative `core.hooksPath`, such as
 * husky's, names an untracked directory that a new worktree lacks.
 */
async function mainWorktreeHooks(repo: Repository, git: Git): Promise<string[]> {
  if (!repo.config.get('core.hooksPath') || (await prePushDirectory(git))) return [];
  const directory = await prePushDirectory(repo.git);
  return directory ? [`core.hooksPath=${directory}`] : [];
}

/**
 * Settings that make a URL such as `../origin.git` absolute. Git would read it from the top of the pushing worktree.
 */
function absoluteUrls({ config, root }: Repository, remote: string): string[] {
  const urls = ['url', 'pushurl'].flatMap((key) => config.all(`remote.${remote}.${key}`)).map(({ value }) => value);
  return urls.filter((url) => /^\.\.?\//.test(url)).map((url) => `url.${resolve(root, url)}.insteadOf=${url}`);
}

function inTemporaryWorktree<T>(repo: Repository, commit: string, work: (git: Git) => Promise<T>): Promise<T> {
  return withScratchDirectory(async (directory) => {
    const path = join(directory, 'checkout');
    await repo.git.run(['worktree', 'add', '--quiet', '--no-checkout', '--detach', '--', path, commit]);
    const gitDir = gitDirOf(path) ?? path;
    try {
      const keys = findGitCryptKeys(repo);
      if (keys) copyGitCryptKeys(keys, gitDir);
      await fillWorktree(repo, { path, gitDir });
      return await work(new Git(repo.host, path));
    } finally {
      removeTree(gitDir);
    }
  });
}
