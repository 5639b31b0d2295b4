import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { shellQuote, strong } from '../core/text.ts';
import type { GitConfig } from '../git/config/config.ts';
import { type RemoteAddress, remoteAddresses } from '../git/remotes/urls.ts';
import { readProject } from '../project/config/read.ts';
import { apiHostOf, hostName, knownHosts } from './hosts.ts';
import { PLATFORMS, type Platform, type PullRequestReference } from './reference.ts';

/** The repository that pull requests are made to. */
export interface Forge extends RemoteAddress {
  platform: Platform;
  remote: string;
}

/** The order in which gh and glab take remotes, so that a fork's pull requests go to what it was forked from. */
const PREFERRED_REMOTES = ['upstream', 'github', 'gitlab'];

export function samePath(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.toLowerCase() === b?.toLowerCase();
}

/** Undefined if no remote is on a forge. */
export async function findForge(context: Context, reference?: PullRequestReference): Promise<Forge | undefined> {
  const wanted = reference?.repository;
  const remotes = networkRemotes(context.repo.config).filter(({ path }) => !wanted || samePath(path, wanted.path));
  if (remotes.length === 0) return undefined;

  const known = knownHosts(context.host);
  const { forge: stated } = await readProject(context);
  if (stated.unsupported && !wanted) return undefined;
  const named = wanted?.host ?? (stated.hostname && hostName(stated.hostname));
  // A token goes to this host, so a URL or a cloned file may choose only one that the user has chosen too.
  const chosen = named && (known.has(named) || remotes.some(({ host }) => host === named)) ? named : undefined;
  if (wanted && !chosen) return undefined;
  if (named && !chosen) {
    const message = `Ignoring the project's forge ${strong(named)}, as you are not logged in there`;
    context.report.warn(message, 'If it is right, run gh auth login or glab auth login with --hostname');
  }

  const candidates = remotes.flatMap((remote) => {
    const own = apiHostOf(remote.host, known);
    // A name that we do not know may be an SSH alias for the chosen host.
    const host = known.has(own) ? own : (chosen ?? own);
    if (wanted && host !== chosen) return [];
    return { ...remote, host, platform: known.get(host) ?? PLATFORMS.find((name) => host.includes(name)) };
  });
  const expected = reference?.platform ?? stated.platform;
  const found =
    candidates.find(({ platform }) => platform && platform === (expected ?? platform)) ??
    candidates.find(({ platform }) => !platform) ??
    candidates[0];
  const platform = found?.platform ?? stated.platform ?? expected;
  return found && platform && { ...found, platform };
}

function networkRemotes(config: GitConfig): Omit<Forge, 'platform'>[] {
  const rank = (remote: string): number =>
    config.get(`remote.${remote}.gh-resolved`) === 'base' ? -1 : [...PREFERRED_REMOTES, remote].indexOf(remote);
  return config
    .remotes()
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((remote) => remoteAddresses(config, remote).map((address) => ({ ...address, remote })));
}

export async function requireForge(context: Context, reference?: PullRequestReference): Promise<Forge> {
  const forge = await findForge(context, reference);
  if (forge) return forge;
  if (reference?.repository) {
    const { host, path } = reference.repository;
    const hint = `Go to its clone, or run git remote add upstream ${shellQuote(`https://${host}/${path}.git`)}`;
    throw new Failure('no_forge', `${strong(`${host}/${path}`)} is not a remote of this repository`, { hint });
  }
  const { unsupported } = (await readProject(context)).forge;
  if (unsupported) {
    const hint = 'Pull requests work with GitHub and GitLab; push the branch, and open one on the forge itself';
    throw new Failure('no_forge', `The project's forge, ${strong(unsupported)}, is not supported`, { hint });
  }
  const hint = 'Add one; for a server of your own, run gh auth login or glab auth login with --hostname';
  throw new Failure('no_forge', 'No remote of this repository is on GitHub or GitLab', { hint });
}
