import type { Agent } from 'node:http';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { SocksProxyAgent } from 'socks-proxy-agent';
import type { Env } from '../../core/host.ts';

/** The proxy that the usual variables name for a URL. This machine is always reached directly. */
export function proxyFor(env: Env, { protocol, hostname, port }: URL): string | undefined {
  const variable = (name: string): string | undefined => env[name] || env[name.toUpperCase()] || undefined;
  const proxy = variable(protocol === 'https:' ? 'https_proxy' : 'http_proxy') ?? variable('all_proxy');
  if (!proxy || /^((.+\.)?localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])$/.test(hostname)) return undefined;
  const names = [hostname, `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`];
  const exempts = (entry: string): boolean =>
    entry === '*' ||
    inSubnet(hostname, entry) ||
    names.some((name) => `.${name}`.endsWith(entry.replace(/^\*?\.?/, '.')));
  const exemptions =
    variable('no_proxy')
      ?.toLowerCase()
      .split(/[\s,]+/) ?? [];
  if (exemptions.some(exempts)) return undefined;
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}

function inSubnet(hostname: string, entry: string): boolean {
  const [network = '', bits] = entry.split('/');
  if (!bits || ![hostname, network].every((address) => /^\d+(\.\d+){3}$/.test(address))) return false;
  const prefix = (address: string): number =>
    Math.floor(address.split('.').reduce((sum, part) => sum * 256 + Number(part), 0) / 2 ** (32 - Number(bits)));
  return prefix(hostname) === prefix(network);
}

/** Tunnels connections through a SOCKS proxy, or through an HTTP one with `CONNECT`. */
export function tunnelThrough(proxy: string, signal: AbortSignal): Agent {
  if (/^socks/i.test(proxy)) return new SocksProxyAgent(proxy);
  return new HttpsProxyAgent(proxy, { signal });
}
