// Recognizes the public forges, and the servers that the user has set gh or glab up for. Only the servers' names are
// read here: logins are left to gh and glab.
import { bestEffort } from '../core/failure.ts';
import { readText } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import type { RemoteAddress } from '../git/remotes/urls.ts';
import type { ForgeService } from './services/service.ts';
import { FORGE_SERVICES } from './supported-forges.ts';

interface KnownServer {
  /** As gh or glab names the server, which may be with a port. */
  name: string;
  service: ForgeService;
  sshHost?: string;
}

/** Matches other names of a public server, such as `ssh.github.com` and the SSH alias `github.com-work`. */
const PUBLIC_ALIAS = /^(?:(?:www|ssh|altssh)\.(?=.*\.com$))?([a-z]+)(?:\.com)?(?:[-_][^.]*)?$/;

/** In the files of gh and glab, a host is a key with no value on its line, and its settings are indented below it. */
const HOST_ENTRY = /^( +|)"?([\w-]+(?:\.[\w-]+)+(?::\d+)?)"?:[ \r]*$((?:\n\1 .*)*)/gm;

/** The public forges, and the servers that the user has logged gh or glab in to or named in their variables. */
export function knownServers(host: Host): KnownServer[] {
  const named = FORGE_SERVICES.flatMap((service) =>
    [service.publicServer, host.env[service.program.hostVariable]].flatMap((name) =>
      name ? { name: hostName(name), service } : [],
    ),
  );
  const loggedIn = FORGE_SERVICES.flatMap((service) =>
    service.loginFiles(host).flatMap((path) => serversIn(service, path)),
  );
  return [...named, ...loggedIn];
}

/** The known server that a remote's address leads to. */
export function serverOf(address: RemoteAddress, known: readonly KnownServer[]): KnownServer | undefined {
  const { host } = address;
  const serviceName = PUBLIC_ALIAS.exec(host)?.[1];
  const publicServer = FORGE_SERVICES.find(({ name }) => name === serviceName)?.publicServer;
  const aliases = [host, host.replace(/^ssh\./, ''), publicServer];
  return (
    known.find(({ name }) => name === hostAndPort(address)) ??
    known.find(({ name, sshHost }) => sshHost === host || aliases.includes(name.replace(/:\d+$/, '')))
  );
}

export function hostAndPort({ host, port }: RemoteAddress): string {
  return port ? `${host}:${port}` : host;
}

/** The host in a server's name or address. */
export function hostName(text: string): string {
  return text.toLowerCase().replace(/^\w+:\/\/|\/.*/g, '');
}

function serversIn(service: ForgeService, path: string): KnownServer[] {
  return [...(bestEffort(() => readText(path)) ?? '').matchAll(HOST_ENTRY)].map(([, , name = '', settings = '']) => ({
    name: name.toLowerCase(),
    service,
    sshHost: /^ *ssh_host: *"?([\w.-]+)/m.exec(settings)?.[1]?.toLowerCase(),
  }));
}
