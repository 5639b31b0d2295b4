// Chooses the remote, and so the forge, that pull requests are read from and made to.
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { shellQuote, strong } from '../core/text.ts';
import type { GitConfig } from '../git/config/read-config.ts';
import { type RemoteAddress, remoteAddresses } from '../git/remotes/urls.ts';
import { readProject } from '../project/config/read.ts';
import { ForgeClient } from './client.ts';
import type { PullRequestReference } from './parse-pull-request.ts';
import { hostAndPort, hostName, knownServers, serverOf } from './recognize-server.ts';
import { type ForgeRepository, sameForgePath } from './repository.ts';
import type { ForgeService } from './services/service.ts';
import { FORGE_SERVICES } from './supported-forges.ts';

export interface Forge extends ForgeRepository {
  service: ForgeService;
}

/** Throws if no remote is on a forge or the forge's program is missing, so call this before anything is pushed. */
export async function connectToForge(
  context: Context,
  reference?: PullRequestReference,
): Promise<{ forge: Forge; client: ForgeClient }> {
  const forge = await findForge(context, reference);
  if (!forge) throw await noForge(context, reference);
  return { forge, client: new ForgeClient(context, forge.service.program, forge) };
}

/** Undefined if no remote is on a forge. */
export async function findForge(context: Context, reference?: PullRequestReference): Promise<Forge | undefined> {
  const fromUrl = reference?.repository;
  const remotes = networkRemotes(context.repo.config).filter(
    ({ path }) => !fromUrl || sameForgePath(path, fromUrl.path),
  );
  if (remotes.length === 0) return undefined;

  const known = knownServers(context.host);
  const { platform, hostname } = (await readProject(context)).forge;
  if (isUnsupported(platform) && !fromUrl) return undefined;
  const namedHost = fromUrl?.host ?? (hostname && hostName(hostname));
  // A token is sent to this host, so a URL or the project file may name only a known server or a remote's host.
  const allowedHost = [...known.map(({ name }) => name), ...remotes.map(hostAndPort)].find(
    (name) => name === namedHost,
  );
  if (fromUrl && !allowedHost) return undefined;
  if (namedHost && !allowedHost) {
    const message = `Ignoring the project's forge ${strong(namedHost)}, as you are not logged in there`;
    context.report.warn(message, `If it is right, ${howToLogIn()}`);
  }

  const candidates = remotes.flatMap((remote) => {
    // A name that is not known may be an SSH alias for the named host.
    const host = serverOf(remote, known)?.name ?? allowedHost ?? hostAndPort(remote);
    if (fromUrl && host !== allowedHost) return [];
    const server = known.find(({ name }) => name === host);
    const service = server?.service ?? FORGE_SERVICES.find(({ name }) => host.includes(name));
    return { ...remote, host, isKnownServer: server !== undefined, service };
  });
  const projectService = FORGE_SERVICES.find(({ name }) => name === platform);
  const expected = reference?.service ?? projectService;
  const found =
    candidates.find(({ service }) => service && (!expected || service === expected)) ??
    candidates.find(({ service }) => !service) ??
    candidates[0];
  const service = found?.service ?? projectService ?? expected;
  return found && service && { ...found, service };
}

/** Whether the project file names a forge that this package cannot talk to. */
function isUnsupported(platform: string | undefined): platform is string {
  return !!platform && !FORGE_SERVICES.some(({ name }) => name === platform);
}

/**
 * The remotes' addresses, best first. The best is the default repository, as `gh repo set-default` or glab stores it.
 */
function networkRemotes(config: GitConfig): (RemoteAddress & { remote: string })[] {
  // Gh and glab take remotes in this order, so that a fork's pull requests go to the repository that was forked.
  const preferred = ['upstream', ...FORGE_SERVICES.map(({ name }) => name)];
  const rank = (remote: string): number => [...preferred, remote].indexOf(remote);
  const all = config
    .remotes()
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((remote) => remoteAddresses(config, remote).map((address) => ({ ...address, remote })));
  const defaults = all.flatMap((each) => {
    const stored = FORGE_SERVICES.map(({ program }) =>
      config.get(`remote.${each.remote}.${program.name}-resolved`),
    ).find((value) => value !== undefined);
    if (stored === 'base') return each;
    const path = /^(?:base:)?([\w.-]+\/[\w./-]+)$/.exec(stored ?? '')?.[1];
    if (!path) return [];
    const url = each.ssh ? `git@${each.host}:${path}.git` : `https://${hostAndPort(each)}/${path}.git`;
    return all.find((other) => sameForgePath(other.path, path)) ?? { ...each, path, remote: url };
  });
  return [...defaults, ...all];
}

/** Says why `findForge` has found no forge. */
async function noForge(context: Context, reference?: PullRequestReference): Promise<Failure> {
  if (reference?.repository) {
    const { host, path } = reference.repository;
    const hint = `Go to its clone, or run git remote add upstream ${shellQuote(`https://${host}/${path}.git`)}`;
    return new Failure('no_forge', `${strong(`${host}/${path}`)} is not a remote of this repository`, { hint });
  }
  const titles = FORGE_SERVICES.map(({ title }) => title);
  const { platform } = (await readProject(context)).forge;
  if (isUnsupported(platform)) {
    const hint = `Pull requests work with ${titles.join(' and ')}; push the branch, and open one on the forge itself`;
    return new Failure('no_forge', `The project's forge, ${strong(platform)}, is not supported`, { hint });
  }
  const hint = `Add one; for a server of your own, ${howToLogIn()}`;
  return new Failure('no_forge', `No remote of this repository is on ${titles.join(' or ')}`, { hint });
}

function howToLogIn(): string {
  return `run ${FORGE_SERVICES.map(({ program }) => `${program.name} auth login`).join(' or ')} with --hostname`;
}
