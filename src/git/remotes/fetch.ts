// Fetching. No fetch here writes FETCH_HEAD, which all commands share, or moves a local branch, whatever the refspecs
// say.
import { randomId } from '../../core/ids.ts';
import type { GitConfig } from '../config/read-config.ts';
import { updateRefs } from '../refs/update-refs.ts';
import type { Git, Sha } from '../run.ts';
import type { RemoteBranch } from './remotes.ts';

const FETCH = ['fetch', '--quiet', '--no-write-fetch-head', '--no-recurse-submodules'];

/**
 * A bare clone has no refspec, and a mirror's refspec overwrites the local branches. Both are fetched with the usual
 * refspec instead.
 */
export async function fetchRemote(git: Git, config: GitConfig, remote: string): Promise<void> {
  const refspecs = config.all(`remote.${remote}.fetch`);
  const isUsable = refspecs.length > 0 && !refspecs.some(({ value }) => /:refs\/(heads\/|\*)/.test(value));
  const args = isUsable ? ['--', remote] : ['--refmap=', '--', remote, `+refs/heads/*:refs/remotes/${remote}/*`];
  await git.run([...FETCH, ...args]);
}

/** Copies refs of the remote to local refs. Each pair is `[theirs, ours]`. */
export async function fetchRefs(git: Git, remote: string, refs: readonly [string, string][]): Promise<void> {
  const refspecs = refs.map(([theirs, ours]) => `+${theirs}:${ours}`);
  if (refs.length > 0) await git.run([...FETCH, '--no-tags', '--refmap=', '--', remote, ...refspecs]);
}

/** Asks a remote where some of its branches are. A branch that the remote lacks is left out. */
export async function remoteTips(
  git: Git,
  remote: string,
  branches: readonly RemoteBranch[],
): Promise<Map<string, Sha>> {
  const lines = await git.lines([
    'ls-remote',
    '--heads',
    '--',
    remote,
    ...branches.map(({ branch }) => `refs/heads/${branch}`),
  ]);
  return new Map(lines.map((line) => line.split('\trefs/heads/').reverse() as [string, Sha]));
}

/** Fetches one ref into `keepAs`, or else into a temporary ref, and returns its commit. */
export async function fetchRef(git: Git, remote: string, ref: string, keepAs?: string): Promise<Sha> {
  const local = keepAs ?? `refs/worktree-llm/fetched/${randomId()}`;
  await fetchRefs(git, remote, [[ref, local]]);
  const tip = await git.text(['rev-parse', '--verify', local]);
  if (!keepAs) await updateRefs(git, [{ ref: local, to: undefined }], 'worktree-llm: fetched');
  return tip;
}
