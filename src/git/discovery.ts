import { dirname, join, resolve } from 'node:path';
import { Failure } from '../core/failure.ts';
import { readText, realPath, statOf } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { isOwnFile } from '../platform/system.ts';
import { Git } from './run.ts';

export interface RepositoryLocation {
  commonDir: string;
  gitDir: string;
  /** The top of the worktree that holds the directory. Undefined in a bare repository or inside a git directory. */
  top: string | undefined;
}

/**
 * Finds the repository around a directory. Saves a child process in the ordinary layouts, and asks git in all others.
 */
export async function discover(host: Host, directory: string): Promise<RepositoryLocation> {
  const isOverridden = host.gitEnv.GIT_DIR || host.gitEnv.GIT_WORK_TREE || host.env.GIT_CEILING_DIRECTORIES;
  if (isOverridden) return askGit(host, directory);
  return ordinaryLocation(directory) ?? askGit(host, directory);
}

/** A worktree's git directory: its `.git` directory, or the directory that its `.git` file names. */
export function gitDirOf(checkout: string): string | undefined {
  const dotGit = join(checkout, '.git');
  const stats = statOf(dotGit);
  if (!stats?.isFile()) return stats && realPath(dotGit);
  const named = /^gitdir: (.+?)\r?\n?$/s.exec(readText(dotGit) ?? '')?.[1];
  return named && realPath(resolve(checkout, named));
}

function ordinaryLocation(directory: string): RepositoryLocation | undefined {
  const gitDir = gitDirOf(directory);
  if (!gitDir) {
    const mayBeGitDir = statOf(join(directory, 'HEAD'));
    return mayBeGitDir || dirname(directory) === directory ? undefined : ordinaryLocation(dirname(directory));
  }
  // Whether another user's repository may be used is for git's safe.directory to say.
  const ours = [join(gitDir, 'HEAD'), directory].every((path) => isOwnFile(statOf(path)));
  if (!ours) return undefined;
  const common = readText(join(gitDir, 'commondir'))?.trim();
  return { gitDir, commonDir: common ? realPath(resolve(gitDir, common)) : gitDir, top: directory };
}

async function askGit(host: Host, directory: string): Promise<RepositoryLocation> {
  const { GIT_DIR, GIT_WORK_TREE } = host.gitEnv;
  const git = new Git(host, directory, { GIT_DIR, GIT_WORK_TREE });
  const ask = (option: string) => git.run(['rev-parse', '--path-format=absolute', option], { allow: [128] });
  const answers = await Promise.all([ask('--git-dir'), ask('--git-common-dir'), ask('--show-toplevel')]);
  const [gitDir, commonDir, top] = answers.map(({ status, stdout }) =>
    status === 0 ? realPath(stdout.slice(0, -1)) : undefined,
  );
  if (gitDir && commonDir) return { gitDir, commonDir, top };
  const { stderr } = answers[0];
  if (stderr.includes('safe.directory')) {
    throw new Failure('not_a_repository', stderr.trim(), { hint: 'Run that command if you trust the repository' });
  }
  const hint = stderr.includes('/worktrees/')
    ? 'If the repository was moved, run git worktree-move --all at its top: the main worktree, or beside .bare'
    : 'Change to a repository, or make one with git init';
  throw new Failure('not_a_repository', `${strong(directory)} is not in a git repository`, { hint });
}
