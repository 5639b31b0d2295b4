import { join } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import { readText } from '../core/files.ts';
import { type Host, homeDirectory, xdgDirectory } from '../core/host.ts';
import { PLATFORMS, type Platform } from './reference.ts';

/** `ssh.github.com`, and SSH aliases such as `github.com-work`. */
const PUBLIC_HOST = /^(?:(?:www|ssh|altssh)\.(?=.*\.com$))?(github|gitlab)(?:\.com)?(?:[-_][^.]*)?$/;

/** In both programs' files, a host is a key with no value on its line. */
const HOST_KEY = /^ *([\w-]+(?:\.[\w-]+)+):\s*$/gm;

/** The public forges, and the servers that the user has logged gh or glab in to or named in their variables. */
export function knownHosts(host: Host): Map<string, Platform> {
  const { env } = host;
  const config = xdgDirectory(host, 'CONFIG');
  const glabDirectories = env.GLAB_CONFIG_DIR
    ? [env.GLAB_CONFIG_DIR]
    : [config, join(homeDirectory(host), 'Library', 'Application Support')].map((parent) => join(parent, 'glab-cli'));
  const names: Record<Platform, (string | undefined)[]> = {
    github: ['github.com', env.GH_HOST, ...hostsIn(join(env.GH_CONFIG_DIR || join(config, 'gh'), 'hosts.yml'))],
    gitlab: ['gitlab.com', env.GITLAB_HOST, ...glabDirectories.flatMap((path) => hostsIn(join(path, 'config.yml')))],
  };
  return new Map(
    PLATFORMS.flatMap((platform) =>
      names[platform].flatMap((name) => (name ? [[hostName(name), platform] as const] : [])),
    ),
  );
}

/** The forge that a remote's host stands for, where that shows in its name. */
export function apiHostOf(remoteHost: string, known: ReadonlyMap<string, Platform>): string {
  const withoutSsh = remoteHost.replace(/^ssh\./, '');
  return [remoteHost, withoutSsh].find((name) => known.has(name)) ?? remoteHost.replace(PUBLIC_HOST, '$1.com');
}

/** From a name or an address. */
export function hostName(text: string): string {
  return text.toLowerCase().replace(/^\w+:\/\/|\/.*/g, '');
}

function hostsIn(path: string): (string | undefined)[] {
  return [...(bestEffort(() => readText(path)) ?? '').matchAll(HOST_KEY)].map(([, name]) => name);
}
