// The servers that the user has chosen. Only their names are read here: gh and glab know the rest.
import { join } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import { readText } from '../core/files.ts';
import { type Host, homeDirectory, xdgDirectory } from '../core/host.ts';
import type { RemoteAddress } from '../git/remotes/urls.ts';
import type { Platform } from './parse-pull-request.ts';

export interface Server {
  /** As gh or glab has it, which may be with a port. */
  name: string;
  platform: Platform;
  sshHost?: string;
}

/** `ssh.github.com`, and SSH aliases such as `github.com-work`. */
const PUBLIC_HOST = /^(?:(?:www|ssh|altssh)\.(?=.*\.com$))?(github|gitlab)(?:\.com)?(?:[-_][^.]*)?$/;

/** In both programs' files, a host is a key with no value on its line, and its settings are indented below it. */
const HOST_ENTRY = /^( +|)"?([\w-]+(?:\.[\w-]+)+(?::\d+)?)"?:[ \r]*$((?:\n\1 .*)*)/gm;

/** The public forges, and the servers that the user has logged gh or glab in to or named in their variables. */
export function knownServers(host: Host): Server[] {
  const { env } = host;
  const config = xdgDirectory(host, 'CONFIG');
  const glabDirectories = env.GLAB_CONFIG_DIR
    ? [env.GLAB_CONFIG_DIR]
    : [config, join(homeDirectory(host), 'Library', 'Application Support')].map((parent) => join(parent, 'glab-cli'));
  const named = (platform: Platform, ...names: (string | undefined)[]): Server[] =>
    names.flatMap((name) => (name ? { name: hostName(name), platform } : []));
  return [
    ...named('github', 'github.com', env.GH_HOST),
    ...named('gitlab', 'gitlab.com', env.GITLAB_HOST),
    ...serversIn('github', join(env.GH_CONFIG_DIR || join(config, 'gh'), 'hosts.yml')),
    ...glabDirectories.flatMap((path) => serversIn('gitlab', join(path, 'config.yml'))),
  ];
}

/** The known server that a remote's address leads to. */
export function serverOf(address: RemoteAddress, known: readonly Server[]): Server | undefined {
  const { host } = address;
  const aliases = [host, host.replace(/^ssh\./, ''), host.replace(PUBLIC_HOST, '$1.com')];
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

function serversIn(platform: Platform, path: string): Server[] {
  return [...(bestEffort(() => readText(path)) ?? '').matchAll(HOST_ENTRY)].map(([, , name = '', settings = '']) => ({
    name: name.toLowerCase(),
    platform,
    sshHost: /^ *ssh_host: *"?([\w.-]+)/m.exec(settings)?.[1]?.toLowerCase(),
  }));
}
