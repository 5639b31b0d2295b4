import { ModelFailure } from '../failure.ts';
import { postJson } from '../http/exchange.ts';
import type { ModelCall } from '../model.ts';
import { type Content, replyOf } from './completion.ts';

interface ResponseBody {
  content?: Content;
  stop_reason?: string;
  stop_details?: { explanation?: string };
}

export async function askAnthropic(call: ModelCall<'api'>): Promise<string> {
  const { model, prompt, key, maxTokens } = call;
  const headers = { 'anthropic-version': '2023-06-01', ...(key && { 'x-api-key': key }), ...model.headers };
  const body = JSON.stringify({
    model: model.id,
    max_tokens: maxTokens,
    messages: [{ role: 'user', content: prompt }],
  });
  const reply: ResponseBody = JSON.parse(await postJson(call, `${model.baseUrl}/v1/messages`, headers, body));
  if (!Array.isArray(reply.content)) throw new ModelFailure('model_failed', model, 'the reply has no content');
  return replyOf(call, { content: reply.content, stop: reply.stop_reason, refusal: reply.stop_details?.explanation });
}
