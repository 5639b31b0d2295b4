import type { GitConfig } from '../config/read-config.ts';

export interface RemoteAddress {
  host: string;
  /** The port of a web address. The port of an SSH address says nothing about where the forge is. */
  port?: string;
  /** Such as `owner/repo`. */
  path: string;
  ssh: boolean;
}

/** Where a remote is: as `url.<base>.insteadOf` rewrites it, then as written. Empty for a local path. */
export function remoteAddresses(config: GitConfig, remote: string, use: 'fetch' | 'push' = 'fetch'): RemoteAddress[] {
  const pushUrl = use === 'push' ? config.get(`remote.${remote}.pushurl`) : undefined;
  // A branch's remote may be a URL itself.
  const url = pushUrl ?? config.all(`remote.${remote}.url`)[0]?.value ?? remote;
  const [rule] = config.entries
    .filter(({ key, value }) => /^url\..+\.insteadof$/.test(key) && url.startsWith(value))
    .sort((a, b) => b.value.length - a.value.length);
  const rewritten = rule ? [rule.key.slice('url.'.length, -'.insteadof'.length) + url.slice(rule.value.length)] : [];
  return [...rewritten, url].flatMap((candidate) => parseAddress(candidate) ?? []);
}

function parseAddress(url: string): RemoteAddress | undefined {
  const match =
    /^(?<scheme>[a-z+]+):\/\/(?:[^/]*@)?(?<host>\w[\w.-]*)(?::(?<port>\d*))?\/(?<path>.+)$/i.exec(url) ??
    /^(?:[^@/]+@)?(?<host>\w[\w.-]*):(?!\/\/)(?<path>.+)$/.exec(url);
  const { scheme = 'ssh', host, port, path } = match?.groups ?? {};
  if (!host || !path) return undefined;
  return {
    host: host.toLowerCase(),
    port: scheme.startsWith('http') && port !== '443' ? port : undefined,
    path: path.replace(/^\/|(\.git)?\/*$/g, ''),
    ssh: scheme.includes('ssh'),
  };
}
