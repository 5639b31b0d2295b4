import { accept, exchange } from '../exchange.ts';
import { type Attempt, ModelFailure } from '../model.ts';

interface Reply {
  content?: { type: string; text?: string }[];
  stop_reason?: string;
  stop_details?: { explanation?: string };
}

export async function complete(attempt: Attempt<'api'>): Promise<string> {
  const { model, prompt, key, maxTokens } = attempt;
  const headers = { 'anthropic-version': '2023-06-01', ...(key && { 'x-api-key': key }) };
  const body = JSON.stringify({
    model: model.id,
    max_tokens: maxTokens,
    messages: [{ role: 'user', content: prompt }],
  });
  const reply: Reply = JSON.parse(await exchange(attempt, `${model.baseUrl}/v1/messages`, headers, body));
  if (!Array.isArray(reply.content)) throw new ModelFailure('model_failed', model, 'the reply has no content');
  const text = reply.content.map((block) => (block.type === 'text' ? block.text : '')).join('');
  return accept(attempt, { text, stop: reply.stop_reason, refusal: reply.stop_details?.explanation });
}
