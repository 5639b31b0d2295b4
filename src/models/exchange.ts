import { diagnose } from './diagnose.ts';
import { type HttpReply, post } from './http.ts';
import { type Attempt, ModelFailure, withoutKey } from './model.ts';
import { jsonResponse, usePlainWebClasses } from './web-classes.ts';

const DROPPED = /ECONNRESET|EPIPE|UND_ERR_SOCKET/;

/** Posts JSON, and returns the JSON text of a good reply. Any other outcome is a failure that names its cause. */
export async function exchange(
  attempt: Attempt<'api'>,
  address: string,
  headers: Record<string, string>,
  body: string,
): Promise<string> {
  const { host, model, key, signal, debug } = attempt;
  const url = new URL(address);
  debug(`Request: POST ${url.origin}${url.pathname}`, body);
  let reply: HttpReply;
  try {
    reply = await post(host.env, { url, headers: { 'content-type': 'application/json', ...headers }, body, signal });
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const dropped = DROPPED.test(code);
    const reason = `${url.host}: ${dropped ? 'the connection was dropped' : message || code}`;
    throw new ModelFailure('model_unreachable', model, reason, { retryAfter: dropped ? 0 : undefined });
  }
  const text = withoutKey(reply.text, key);
  debug(`Reply: HTTP ${reply.status}`, text);
  const failure = diagnose(model, { ...reply, text });
  if (failure) throw failure;
  return text;
}

/** Runs an SDK's call over `exchange`, and throws our failure in place of the SDK's wrapper, which loses the reason. */
export async function throughSdk<T>(attempt: Attempt<'api'>, call: (fetcher: typeof fetch) => Promise<T>): Promise<T> {
  usePlainWebClasses();
  let failure: unknown;
  const fetcher: typeof fetch = async (url, init) => {
    try {
      const headers = Object.fromEntries(init?.headers as Headers);
      return jsonResponse(await exchange(attempt, String(url), headers, String(init?.body)));
    } catch (error) {
      failure = error;
      throw error;
    }
  };
  return call(fetcher).catch((error) => {
    throw failure ?? error;
  });
}

/** A reply as any provider gives it. `stop` is the provider's word for why it ended. */
interface Completion {
  text: string | null | undefined;
  stop: string | null | undefined;
  refusal?: string | null;
}

/** Only a normal stop is a reply. Some compatible servers give no reason at all. */
export function accept({ model, maxTokens }: Attempt<'api'>, { text, stop, refusal }: Completion): string {
  if (refusal) throw new ModelFailure('model_refused', model, refusal);
  if (stop === 'model_context_window_exceeded') throw new ModelFailure('model_overflow', model, stop);
  if (stop && /^(length|max_tokens)$/i.test(stop)) {
    const reason = text?.trim() ? `the reply was cut off at ${maxTokens}` : `its reasoning used all ${maxTokens}`;
    throw new ModelFailure('model_truncated', model, reason);
  }
  if (stop && !/^(stop|end_turn|stop_sequence|eos|eos_token)$/i.test(stop)) {
    throw new ModelFailure(stop === 'error' ? 'model_failed' : 'model_refused', model, `it stopped with "${stop}"`);
  }
  return typeof text === 'string' ? text : '';
}
