import { accept, exchange } from '../exchange.ts';
import { type Attempt, ModelFailure } from '../model.ts';

interface Reply {
  message?: { content?: string };
  done_reason?: string;
}

/** A dense diff comes to about this. */
const BYTES_PER_TOKEN = 2;

/** The native API, because only it can set the context size, and a prompt that overflows loses its start in silence. */
export async function complete(attempt: Attempt<'api'>): Promise<string> {
  const { model, prompt, key, maxTokens } = attempt;
  // Each new size reloads the model, so there are few of them.
  const context = 2 ** Math.ceil(Math.log2(Buffer.byteLength(prompt) / BYTES_PER_TOKEN + maxTokens));
  const body = JSON.stringify({
    model: model.id,
    messages: [{ role: 'user', content: prompt }],
    stream: false,
    options: { num_ctx: context, num_predict: maxTokens },
  });
  const headers: Record<string, string> = key ? { authorization: `Bearer ${key}` } : {};
  const reply: Reply = JSON.parse(await exchange(attempt, `${model.baseUrl}/api/chat`, headers, body));
  if (!reply.message) throw new ModelFailure('model_failed', model, 'the reply has no message');
  return accept(attempt, { text: reply.message.content, stop: reply.done_reason });
}
