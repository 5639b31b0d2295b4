import { type ModelCall, ModelFailure, withoutKeys } from '../model.ts';
import { diagnose } from './errors.ts';
import { type HttpReply, post } from './post.ts';

const DROPPED = /ECONNRESET|EPIPE|UND_ERR_SOCKET/;

/** Posts JSON, and returns the JSON text of a good reply. Any other outcome is a failure that names its cause. */
export function postJson(
  attempt: ModelCall<'api'>,
  address: string,
  own: Record<string, string>,
  body: string,
): Promise<string> {
  const { host, model, signal } = attempt;
  const url = new URL(address);
  const headers = { 'content-type': 'application/json', ...model.headers, ...own };
  return exchange(attempt, url, body, () => post(host.env, { url, headers, body, signal }));
}

/** Shows and judges one request, which `send` makes. */
export async function exchange(
  attempt: ModelCall<'api'>,
  url: URL,
  body: string,
  send: () => Promise<HttpReply>,
): Promise<string> {
  const { host, model, key, debug } = attempt;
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

/** A string, or a list of parts of which some are reasoning. */
export type Content = string | { type?: string; text?: string; thought?: boolean }[] | null | undefined;

/** A reply as any provider gives it. `stop` is the provider's word for why it ended. */
interface Completion {
  content: Content;
  stop: string | null | undefined;
  refusal?: string | null;
}

/** Only a normal stop is a reply. Some compatible servers give no reason at all. */
export function accept({ model, maxTokens }: ModelCall<'api'>, { content, stop, refusal }: Completion): string {
  const text = textOf(content);
  if (refusal) throw new ModelFailure('model_refused', model, refusal);
  if (stop === 'model_context_window_exceeded') throw new ModelFailure('model_overflow', model, stop);
  if (stop && /^(length|max_tokens)$/i.test(stop)) {
    const reason = text.trim() ? `the reply was cut off at ${maxTokens}` : `its reasoning used all ${maxTokens}`;
    throw new ModelFailure('model_truncated', model, reason);
  }
  if (stop && !/^(stop|end_turn|stop_sequence|eos|eos_token)$/i.test(stop)) {
    throw new ModelFailure(stop === 'error' ? 'model_failed' : 'model_refused', model, `it stopped with "${stop}"`);
  }
  return text;
}

function textOf(content: Content): string {
  if (!Array.isArray(content)) return typeof content === 'string' ? content : '';
  const isAnswer = ({ type = 'text', thought }: (typeof content)[number]): boolean =>
    /^(output_)?text$/.test(type) && !thought;
  return content
    .filter(isAnswer)
    .map(({ text }) => text ?? '')
    .join('');
}
