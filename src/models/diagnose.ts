import type { HttpReply } from './http.ts';
import { type Model, ModelFailure } from './model.ts';

export const OVERFLOW =
  /context.(length|window|limit|size)|maximum context|(prompt|input) is too long|input token count|too many tokens|request.too.large/i;
const QUOTA =
  /insufficient_quota|credit.balance|billing_error|PerDay|spend(ing)? limit|usage limits?|insufficient.(credits|balance)/i;
const BAD_KEY = /API_KEY_INVALID|invalid_api_key|authentication_error/;
const OPTIONAL_PARAMETER = /\b(max_completion_tokens|max_tokens|reasoning_effort)\b/;

/** Why an HTTP reply is no answer; undefined if it may be one. Providers disagree on statuses, so the body comes first. */
export function diagnose(model: Model, { status: sent, headers, text }: HttpReply): ModelFailure | undefined {
  const document = parseJson(text);
  const error = field(Array.isArray(document) ? document[0] : document, 'error');
  if (sent < 300 && document && !error) return undefined;

  // Gateways report a failure after generation began inside a 200, with its status as the code.
  const status = sent < 300 ? Number(field(error, 'code')) || sent : sent;
  const said = [field(error, 'message'), error, field(document, 'detail'), field(document, 'message')].find(
    (value) => typeof value === 'string',
  );
  const words = (said ?? text.replace(/<[^<>]{0,500}>/g, ' ')).replace(/\s+/g, ' ').trim().slice(0, 400);
  const reason = `HTTP ${sent}${document || sent >= 300 ? '' : ', but not JSON'}${words && `, ${words}`}`;
  const fail = (code: ConstructorParameters<typeof ModelFailure>[0], details?: ModelFailure['details']) =>
    new ModelFailure(code, model, reason, details);

  if (status === 402 || QUOTA.test(text)) return fail('model_quota');
  if (status === 401 || BAD_KEY.test(text)) return fail('model_auth');
  if (status === 413 || OVERFLOW.test(text)) return fail('model_overflow');
  if (status === 429) return fail('model_rate_limited', { retryAfter: retryAfter(headers['retry-after'], text) });
  if (/content_filter|moderation/.test(text)) return fail('model_refused');
  if (status === 403) return fail('model_auth');
  if (status === 404 || /model_not_found/.test(text)) return fail('model_unknown');
  if (status === 408 || status >= 500) {
    return fail('model_failed', { retryAfter: retryAfter(headers['retry-after'], text) });
  }
  return fail('model_failed', { parameter: status >= 400 ? OPTIONAL_PARAMETER.exec(text)?.[1] : undefined });
}

function retryAfter(header: string | undefined, text: string): number {
  const value = header ?? /"retryDelay":\s*"([\d.]+)s"/.exec(text)?.[1] ?? '0';
  return (/^[\d.]+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0;
}

function parseJson(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return value && typeof value === 'object' ? value : undefined;
  } catch {
    return undefined;
  }
}

function field(value: unknown, name: string): unknown {
  return value && typeof value === 'object' ? Reflect.get(value, name) : undefined;
}
