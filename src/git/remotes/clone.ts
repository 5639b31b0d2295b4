import { resolve } from 'node:path';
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

/** The commit that a branch of `origin`, a tag or an id names. Fetches only if the name is not known yet. */
export async function findOriginCommit(git: Git, ref: string): Promise<Sha | undefined> {
  const find = async () => (await resolveCommit(git, `refs/remotes/origin/${ref}`)) ?? resolveCommit(git, ref);
  const known = await find();
  if (known) return known;
  await git.run(['fetch', '--quiet', '--tags', 'origin']);
  return find();
}

/** Checks the commit out on a detached HEAD. Git refuses if that would overwrite a change. */
export async function detachAt(git: Git, commit: Sha): Promise<void> {
  await git.run(['checkout', '--quiet', '--detach', commit, '--']);
}

/** False if `origin` has no such branch. */
export function setOriginHead(git: Git, branch: string): Promise<boolean> {
  return git.holds(['remote', 'set-head', 'origin', '--', branch]);
}
