import { parseJson } from '../../core/json.ts';
import { ModelFailure } from '../failure.ts';
import type { Model } from '../model.ts';
import type { HttpReply } from './post.ts';

export const OVERFLOW =
  /context.(length|window|limit|size)|maximum context|(prompt|input) is too long|input token count|too many tokens|maximum model length|request.too.large/i;
const QUOTA =
  /insufficient_quota|credit.balance|billing_error|PerDay|spend(ing)? limit|usage limits?|insufficient.(credits|balance)/i;
/** Matches error codes and not messages, as a rate limit's message often speaks of quotas and billing too. */
const QUOTA_CODE = /"(type|code|quotaId)":\s*"[^"]*(insufficient_quota|credit_balance|billing_|PerDay)/;
const REPLY_LIMIT =
  /max_?(completion_|new_|output_?)?tokens\b.{0,60}(too (large|big|high)|exceed|must be (<|less|at most|between)|> \d|at most)/i;
const BAD_KEY = /API_KEY_INVALID|invalid_api_key|authentication_error/;
const OPTIONAL_PARAMETER = /\b(max_completion_tokens|max_tokens|reasoning_effort|think)(ing)?\b/;

/** Why an HTTP reply is no answer; undefined if it may be one. Providers disagree on statuses, so the body comes first. */
export function diagnose(
  model: Model,
  { status: sent, headers, text }: HttpReply,
  hideKeys: (text: string) => string,
): ModelFailure | undefined {
  const document = parseJson(text);
  const error = field(Array.isArray(document) ? document[0] : document, 'error');
  if (sent < 300 && document && typeof document === 'object' && !error) return undefined;

  // Gateways report a failure after generation began inside a 200, with its status as the code.
  const status = sent < 300 ? Number(field(error, 'code')) || sent : sent;
  const said = [field(error, 'message'), error, field(document, 'detail'), field(document, 'message')].find(
    (value) => typeof value === 'string',
  );
  const words = hideKeys(said ?? text.replace(/<[^<>]{0,500}>/g, ' '))
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, 400);
  const reason = `HTTP ${sent}${document || sent >= 300 ? '' : ', but not JSON'}${words && `, ${words}`}`;
  const fail = (code: ConstructorParameters<typeof ModelFailure>[0], details?: ModelFailure['details']) =>
    new ModelFailure(code, model, reason, details);

  if (status === 429) {
    if (QUOTA_CODE.test(text)) return fail('model_quota');
    const wait = retryAfter(headers, text);
    // A request that exceeds a whole minute's token allowance can never succeed, and the server gives no time to wait.
    const [, allowed, requested] = /Limit:? (\d+), Requested:? (\d+)/.exec(text) ?? [];
    if (!wait && Number(requested) > Number(allowed)) return fail('model_overflow');
    return fail('model_rate_limited', { retryAfter: wait });
  }
  if (status === 402 || QUOTA.test(text)) return fail('model_quota');
  if (status === 401 || BAD_KEY.test(text)) return fail('model_auth');
  if (REPLY_LIMIT.test(text)) return fail('model_overflow', { tooLong: 'reply-limit' });
  if (status === 413 || OVERFLOW.test(text)) return fail('model_overflow');
  if (/content_filter|moderation/.test(text)) return fail('model_refused');
  if (status === 403) return fail('model_auth');
  if (status === 404 || /model_not_found/.test(text)) return fail('model_unknown');
  if (status === 408 || status >= 500) {
    return fail('model_failed', { retryAfter: retryAfter(headers, text) });
  }
  return fail('model_failed', { parameter: status >= 400 ? OPTIONAL_PARAMETER.exec(text)?.[1] : undefined });
}

/** In milliseconds. `Retry-After` holds seconds or a date. */
function retryAfter(headers: HttpReply['headers'], text: string): number {
  const exact = Number.parseFloat(String(headers['retry-after-ms']));
  if (exact >= 0) return exact;
  const value = headers['retry-after'] ?? /"retryDelay":\s*"([\d.]+)s"/.exec(text)?.[1] ?? '0';
  return (/^[\d.]+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0;
}

function field(value: unknown, name: string): unknown {
  return value && typeof value === 'object' ? Reflect.get(value, name) : undefined;
}
