import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Env } from '../core/host.ts';

interface HttpRequest {
  url: URL;
  headers: Record<string, string>;
  body: string;
  signal: AbortSignal;
}

export interface HttpReply {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

const LARGEST_REPLY = 8_000_000;

/** One POST. It follows no redirect, which would carry a key elsewhere, and avoids `fetch`, which is slow to start. */
export async function post(env: Env, request: HttpRequest): Promise<HttpReply> {
  const proxy = proxyFor(env, request.url);
  if (proxy) return postThrough(proxy, request);
  const { url, headers, body, signal } = request;
  const client = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
  const reply = await new Promise<IncomingMessage>((resolve, reject) => {
    client.request(url, { method: 'POST', headers, signal, agent: false }, resolve).on('error', reject).end(body);
  });
  return { status: reply.statusCode ?? 0, headers: reply.headers, text: await readBody(reply) };
}

/** The proxy that the usual variables name for a URL. This machine is always reached directly. */
export function proxyFor(env: Env, { protocol, hostname, port }: URL): string | undefined {
  const variable = (name: string): string | undefined => env[name] || env[name.toUpperCase()];
  const proxy = variable(protocol === 'https:' ? 'https_proxy' : 'http_proxy');
  if (!proxy || /^((.+\.)?localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])$/.test(hostname)) return undefined;
  const names = [hostname, `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`];
  const exempts = (entry: string): boolean =>
    entry === '*' ||
    inSubnet(hostname, entry) ||
    names.some((name) => `.${name}`.endsWith(entry.replace(/^\*?\.?/, '.')));
  if (
    variable('no_proxy')
      ?.toLowerCase()
      .split(/[\s,]+/)
      .some(exempts)
  )
    return undefined;
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}

function inSubnet(hostname: string, entry: string): boolean {
  const [network = '', bits] = entry.split('/');
  if (!bits || ![hostname, network].every((address) => /^\d+(\.\d+){3}$/.test(address))) return false;
  const prefix = (address: string): number =>
    Math.floor(address.split('.').reduce((sum, part) => sum * 256 + Number(part), 0) / 2 ** (32 - Number(bits)));
  return prefix(hostname) === prefix(network);
}

async function postThrough(proxy: string, { url, ...options }: HttpRequest): Promise<HttpReply> {
  const { ProxyAgent, request } = await import('undici');
  const dispatcher = new ProxyAgent(proxy);
  // A request that is still waiting for its tunnel does not notice its signal.
  const close = (): void => void dispatcher.destroy().catch(() => {});
  options.signal.addEventListener('abort', close);
  try {
    const reply = await request(url, { ...options, method: 'POST', dispatcher, headersTimeout: 0, bodyTimeout: 0 });
    return { status: reply.statusCode, headers: reply.headers, text: await readBody(reply.body) };
  } finally {
    close();
  }
}

async function readBody(body: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > LARGEST_REPLY) throw new Error('the reply does not end');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
