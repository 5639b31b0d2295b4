import { renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Host } from '../../core/host.ts';
import { resolveCommit } from '../commits/resolve-commit.ts';
import { Git, type Sha } from '../run.ts';

export interface CloneOptions {
  branch?: string;
  depth?: string;
  filter?: string;
  checkout?: boolean;
  /** Settings for the new repository, as `key=value`. */
  settings?: readonly string[];
}

/** At a terminal, git shows its progress and can ask for a password. The remote is always named `origin`. */
export async function clone(host: Host, url: string, path: string, options: CloneOptions = {}): Promise<Git> {
  const { branch, depth, filter, checkout = true, settings = [] } = options;
  const flags = [
    ...(branch ? [`--branch=${branch}`] : []),
    // A depth alone would narrow the fetch refspec to one branch.
    ...(depth ? [`--depth=${depth}`, '--no-single-branch'] : []),
    ...(filter ? [`--filter=${filter}`] : []),
    ...(checkout ? [] : ['--no-checkout']),
    ...settings.map((setting) => `--config=${setting}`),
    ...(host.interactive ? [] : ['--quiet']),
  ];
  const args = ['clone', '--origin=origin', ...flags, '--', url, path];
  await new Git(host, host.cwd).run(args, { visible: host.interactive, once: true });
  return new Git(host, resolve(host.cwd, path));
}

/**
 * Turns a clone with no checkout into `.bare` and a `.git` file that names it, and returns its branch. Unlike
 * `git clone --bare`, that leaves a fetch refspec, the remote's HEAD, and no stale local copy of each remote branch.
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

/** The commit of a branch, a tag or an id of `origin`. Fetches only if it is not here yet. */
export async function findOriginCommit(git: Git, ref: string): Promise<Sha | undefined> {
  const find = async () => (await resolveCommit(git, `refs/remotes/origin/${ref}`)) ?? resolveCommit(git, ref);
  const known = await find();
  if (known) return known;
  await git.run(['fetch', '--quiet', '--tags', 'origin']);
  return find();
}

/** Whether HEAD has commits that no branch or tag would keep. */
export async function hasLooseCommits(git: Git): Promise<boolean> {
  return (await git.text(['rev-list', '-1', 'HEAD', '--not', '--branches', '--remotes', '--tags', '--'])) !== '';
}

/** Git refuses if that would overwrite a change. */
export async function detachAt(git: Git, commit: Sha): Promise<void> {
  await git.run(['checkout', '--quiet', '--detach', commit, '--']);
}

/** False if `origin` has no such branch. */
export function setOriginHead(git: Git, branch: string): Promise<boolean> {
  return git.holds(['remote', 'set-head', 'origin', '--', branch]);
}
