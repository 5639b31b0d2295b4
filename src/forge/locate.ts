import { Failure } from '../core/failure.ts';
import { shellQuote, strong } from '../core/text.ts';
import { type RemoteAddress, remoteAddresses } from '../git/remote-urls.ts';
import type { Context } from '../state/context.ts';
import type { Platform, PullRequestReference } from './reference.ts';

/** The repository that pull requests are made to. */
export interface Forge extends RemoteAddress {
  platform: Platform;
  remote: string;
}

const PLATFORMS = ['github', 'gitlab'] as const;

/** The order in which gh and glab take remotes, so that a fork's pull requests go to what it was forked from. */
const PREFERRED_REMOTES = ['upstream', 'github', 'gitlab'];

/** `ssh.github.com`, and SSH aliases such as `github.com-work`. */
const PUBLIC_HOST = /^(?:(?:www|ssh|altssh)\.(?=.*\.com$))?(github|gitlab)(?:\.com)?(?:[-_][^.]*)?$/;

export function samePath(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.toLowerCase() === b?.toLowerCase();
}

/** Undefined if no remote is on a forge. The host comes from the user's remotes and variables, so a token stays there. */
export async function findForge(context: Context, reference?: PullRequestReference): Promise<Forge | undefined> {
  const { repo, host } = context;
  const rank = (remote: string): number =>
    repo.config.get(`remote.${remote}.gh-resolved`) === 'base' ? -1 : [...PREFERRED_REMOTES, remote].indexOf(remote);
  const remotes = repo.config
    .remotes()
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((remote) => remoteAddresses(repo.config, remote).map((address) => ({ ...address, remote })));
  if (remotes.length === 0) return undefined;

  const stated: { platform?: Platform; hostname?: string } = {};
  const ownHosts = { github: hostIn(host.env.GH_HOST), gitlab: hostIn(host.env.GITLAB_HOST) };
  const trusted = (name: string, remoteHost: string): boolean =>
    [remoteHost, 'github.com', 'gitlab.com', ownHosts.github, ownHosts.gitlab].includes(name) ||
    remoteHost.endsWith(`.${name}`) ||
    (parentOf(name).includes('.') && parentOf(name) === parentOf(remoteHost));
  const wanted = reference?.repository;
  const candidates = remotes
    .filter(({ path }) => !wanted || samePath(path, wanted.path))
    .map((remote) => {
      const named = wanted?.host ?? stated.hostname?.toLowerCase();
      const name = named && trusted(named, remote.host) ? named : remote.host.replace(PUBLIC_HOST, '$1.com');
      const platform = PLATFORMS.find((known) => name === ownHosts[known] || name.includes(known));
      return { ...remote, host: name, platform };
    })
    .filter((remote) => !wanted || remote.host === wanted.host);

  const expected = reference?.platform ?? stated.platform;
  const found =
    candidates.find(({ platform }) => platform && platform === (expected ?? platform)) ??
    candidates.find(({ platform }) => !platform) ??
    candidates[0];
  const platform = found?.platform ?? stated.platform ?? expected;
  return found && platform && { ...found, platform };
}

export async function requireForge(context: Context, reference?: PullRequestReference): Promise<Forge> {
  const forge = await findForge(context, reference);
  if (forge) return forge;
  if (reference?.repository) {
    const { host, path } = reference.repository;
    const hint = `Go to its clone, or run git remote add upstream ${shellQuote(`https://${host}/${path}.git`)}`;
    throw new Failure('no_forge', `${strong(`${host}/${path}`)} is not a remote of this repository`, { hint });
  }
  const hint = 'Add one; for a server of your own, set [forge] platform in .config/worktree.toml';
  throw new Failure('no_forge', 'No remote of this repository is on GitHub or GitLab', { hint });
}

const parentOf = (host: string): string => host.replace(/^[^.]*\.?/, '');

const hostIn = (text: string | undefined): string | undefined => text?.toLowerCase().replace(/^\w+:\/\/|\/.*/g, '');
