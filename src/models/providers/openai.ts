import { OpenAI } from 'openai';
import { PROVIDERS } from '../catalog.ts';
import { ModelFailure } from '../failure.ts';
import { postJson } from '../http/exchange.ts';
import type { ModelCall } from '../model.ts';
import { replyOf } from './completion.ts';

/** OpenAI, and any server that speaks its chat format. */
export async function askOpenAi(call: ModelCall<'api'>): Promise<string> {
  const { model, prompt, key, maxTokens, rejected, signal } = call;
  // Newer models refuse `max_tokens`, and some compatible servers refuse `max_completion_tokens`.
  const cap = ['max_completion_tokens', 'max_tokens'].find((name) => !rejected.has(name));
  const thinks = model.id === PROVIDERS.openai.defaultId && !rejected.has('reasoning_effort');
  let failure: unknown;
  const client = new OpenAI({
    baseURL: model.baseUrl,
    apiKey: key ?? 'none',
    defaultHeaders: key ? {} : { authorization: null },
    maxRetries: 0,
    logLevel: 'off',
    fetch: async (url, init) => {
      const headers = Object.fromEntries(new Headers(init?.headers));
      // The SDK would take a failure whose words include "timed out" for a time-out of its own, and drop the reason.
      const text = await postJson(call, String(url), headers, String(init?.body)).catch((error) => {
        failure = error;
        throw error;
      });
      return new Response(text, { headers: { 'content-type': 'application/json' } });
    },
  });
  const request = {
    model: model.id,
    messages: [{ role: 'user' as const, content: prompt }],
    ...(cap && { [cap]: maxTokens }),
    ...(thinks && { reasoning_effort: 'low' as const }),
  };
  const reply = await client.chat.completions.create(request, { signal }).catch((error) => {
    throw failure ?? error;
  });
  const choice = reply.choices?.[0];
  if (!choice?.message) throw new ModelFailure('model_failed', model, 'the reply has no choices');
  return replyOf(call, {
    content: choice.message.content,
    stop: choice.finish_reason,
    refusal: choice.message.refusal,
  });
}
