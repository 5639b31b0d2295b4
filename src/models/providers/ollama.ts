import { ModelFailure } from '../failure.ts';
import { postJson } from '../http/exchange.ts';
import type { ModelCall } from '../model.ts';
import { type Content, replyOf } from './completion.ts';

interface ResponseBody {
  message?: { content?: Content };
  done_reason?: string;
  prompt_eval_count?: number;
}

/** The range of bytes in a token: fewest in a dense diff, most in plain prose. */
const BYTES_PER_TOKEN = { least: 2, most: 7 };
const LEAST_FOR_REPLY = 4096;

/** The native API, because only it can set the context size, turn thinking down and forbid cutting the prompt. */
export async function askOllama(call: ModelCall<'api'>): Promise<string> {
  const { model, prompt, key, maxTokens, rejected } = call;
  const bytes = Buffer.byteLength(prompt);
  // Ollama reloads the model for each new context size, so sizes are rounded up to a power of two.
  const context = 2 ** Math.ceil(Math.log2(bytes / BYTES_PER_TOKEN.least + Math.max(maxTokens, LEAST_FOR_REPLY)));
  // gpt-oss cannot stop thinking, and ignores `false`. A model that cannot think refuses a level.
  const think = model.id.includes('gpt-oss') && 'low';
  const body = JSON.stringify({
    model: model.id,
    messages: [{ role: 'user', content: prompt }],
    stream: false,
    truncate: false,
    ...(!rejected.has('think') && { think }),
    options: { num_ctx: context, num_predict: maxTokens },
  });
  const headers: Record<string, string> = key ? { authorization: `Bearer ${key}` } : {};
  const reply: ResponseBody = JSON.parse(await postJson(call, `${model.baseUrl}/api/chat`, headers, body));
  if (!reply.message) throw new ModelFailure('model_failed', model, 'the reply has no message');
  const read = reply.prompt_eval_count ?? 0;
  if (wasCut(bytes, read)) {
    throw new ModelFailure('model_overflow', model, `it read only ${read} tokens`, { tooLong: 'prompt' });
  }
  return replyOf(call, { content: reply.message.content, stop: reply.done_reason });
}

/**
 * Older servers ignore `truncate`, and drop the start of a prompt that the model's own window cannot hold. They then
 * report just a window's worth of tokens, which is a power of two, or far too few for the prompt's size.
 */
function wasCut(bytes: number, tokensRead: number): boolean {
  const fillsWindow = tokensRead > 2000 && Math.abs(tokensRead - 2 ** Math.round(Math.log2(tokensRead))) <= 2;
  // A server may count only the few tokens that it had not cached.
  return tokensRead >= 500 && (fillsWindow || bytes / tokensRead > BYTES_PER_TOKEN.most);
}
