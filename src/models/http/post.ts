import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { Env } from '../../core/host.ts';
import { proxyFor, tunnelThrough } from './proxy.ts';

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

/** One POST. It follows no redirect, which would carry a key elsewhere. Node's `fetch` cannot be given a proxy. */
export async function post(env: Env, { url, headers, body, signal }: HttpRequest): Promise<HttpReply> {
  const proxy = proxyFor(env, url);
  const agent = proxy ? tunnelThrough(proxy, signal) : false;
  const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
  const reply = await new Promise<IncomingMessage>((resolve, reject) => {
    request(url, { method: 'POST', headers, signal, agent }, resolve)
      .on('error', reject)
      // A proxy's refusal would otherwise pass for the provider's answer.
      .on('proxyConnect', ({ statusCode }: IncomingMessage) => {
        if (statusCode !== 200) reject(new Error(`the proxy answered HTTP ${statusCode}`));
      })
      .end(body);
    // A request that is still waiting for its tunnel does not notice its signal.
    signal.addEventListener('abort', () => reject(signal.reason));
  });
  return { status: reply.statusCode ?? 0, headers: reply.headers, text: await readBody(reply) };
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
