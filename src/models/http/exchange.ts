import { withoutKeys } from '../api-key.ts';
import { ModelFailure } from '../failure.ts';
import type { ModelCall } from '../model.ts';
import { diagnose } from './errors.ts';
import { type HttpReply, post } from './post.ts';

const DROPPED = /ECONNRESET|EPIPE|UND_ERR_SOCKET/;

/** Posts JSON, and returns the JSON text of a good reply. Any other outcome is a failure that names its cause. */
export function postJson(
  call: ModelCall<'api'>,
  address: string,
  own: Record<string, string>,
  body: string,
): Promise<string> {
  const { host, model, signal } = call;
  const url = new URL(address);
  const headers = { 'content-type': 'application/json', ...model.headers, ...own };
  return exchange(call, url, body, () => post(host.env, { url, headers, body, signal }));
}

/** Shows and judges one request, which `send` makes. */
export async function exchange(
  call: ModelCall<'api'>,
  url: URL,
  body: string,
  send: () => Promise<HttpReply>,
): Promise<string> {
  const { host, model, key, debug } = call;
  debug(`Request: POST ${url.origin}${url.pathname}`, body);
  const reply = await send().catch(({ code = '', message }: NodeJS.ErrnoException) => {
    const dropped = DROPPED.test(code);
    const reason = `${url.host}: ${dropped ? 'the connection was dropped' : message || code}`;
    throw new ModelFailure('model_unreachable', model, reason, { retryAfter: dropped ? 0 : undefined });
  });
  debug(`Reply: HTTP ${reply.status}`, reply.text);
  const failure = diagnose(model, reply, (text) => withoutKeys(text, host.env, key));
  if (failure) throw failure;
  return reply.text;
}
