import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { shellQuote, strong } from '../core/text.ts';
import type { GitConfig } from '../git/config/config.ts';
import { type RemoteAddress, remoteAddresses } from '../git/remotes/urls.ts';
import { readProject } from '../project/config/read.ts';
import { hostAndPort, hostName, knownServers, serverOf } from './known-servers.ts';
import { PLATFORMS, type Platform, type PullRequestReference } from './parse-pull-request.ts';

/** The repository that pull requests are made to. */
export interface Forge {
  platform: Platform;
  /** The server, as gh or glab names it. */
  host: string;
  /**
   * The repository's path as a remote spells it. That may be a name from before a transfer, or begin with the server's
   * own folder.
   */
  path: string;
  ssh: boolean;
  /** A remote's name, or the address of a default repository that has no remote. */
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

  const known = knownServers(context.host);
  const { forge: stated } = await readProject(context);
  if (stated.unsupported && !wanted) return undefined;
  const named = wanted?.host ?? (stated.hostname && hostName(stated.hostname));
  // A token goes to this host, so a URL or a cloned file may choose only one that the user has chosen too.
  const chosen = [...known.map(({ name }) => name), ...remotes.map(hostAndPort)].find((name) => name === named);
  if (wanted && !chosen) return undefined;
  if (named && !chosen) {
    const message = `Ignoring the project's forge ${strong(named)}, as you are not logged in there`;
    context.report.warn(message, 'If it is right, run gh auth login or glab auth login with --hostname');
  }

  const candidates = remotes.flatMap((remote) => {
    // A name that is not known may be an SSH alias for the chosen host.
    const host = serverOf(remote, known)?.name ?? chosen ?? hostAndPort(remote);
    if (wanted && host !== chosen) return [];
    const platform = known.find(({ name }) => name === host)?.platform;
    return { ...remote, host, platform: platform ?? PLATFORMS.find((name) => host.includes(name)) };
  });
  const expected = reference?.platform ?? stated.platform;
  const found =
    candidates.find(({ platform }) => platform && platform === (expected ?? platform)) ??
    candidates.find(({ platform }) => !platform) ??
    candidates[0];
  const platform = found?.platform ?? stated.platform ?? expected;
  return found && platform && { ...found, platform };
}

/** The repository that `gh repo set-default` or glab has stored as the user's choice comes first. */
function networkRemotes(config: GitConfig): (RemoteAddress & { remote: string })[] {
  const rank = (remote: string): number => [...PREFERRED_REMOTES, remote].indexOf(remote);
  const all = config
    .remotes()
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((remote) => remoteAddresses(config, remote).map((address) => ({ ...address, remote })));
  const chosen = all.flatMap((each) => {
    const stored = config.get(`remote.${each.remote}.gh-resolved`) ?? config.get(`remote.${each.remote}.glab-resolved`);
    if (stored === 'base') return each;
    const path = /^(?:base:)?([\w.-]+\/[\w./-]+)$/.exec(stored ?? '')?.[1];
    if (!path) return [];
    const url = each.ssh ? `git@${each.host}:${path}.git` : `https://${hostAndPort(each)}/${path}.git`;
    return all.find((other) => samePath(other.path, path)) ?? { ...each, path, remote: url };
  });
  return [...chosen, ...all];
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
