import { OpenAI } from 'openai';
import { PROVIDERS } from '../catalog.ts';
import { accept, throughSdk } from '../exchange.ts';
import { type Attempt, ModelFailure } from '../model.ts';

/** OpenAI, and any server that speaks its chat format. */
export async function complete(attempt: Attempt<'api'>): Promise<string> {
  const { model, prompt, key, maxTokens, rejected, signal } = attempt;
  // Newer models refuse the old name, and some compatible servers the new.
  const cap = ['max_completion_tokens', 'max_tokens'].find((name) => !rejected.has(name));
  const thinks = model.id === PROVIDERS.openai.defaultId && !rejected.has('reasoning_effort');
  const reply = await throughSdk(attempt, (fetch) =>
    new OpenAI({
      baseURL: model.baseUrl,
      apiKey: key ?? 'none',
      defaultHeaders: key ? {} : { authorization: null },
      maxRetries: 0,
      logLevel: 'off',
      fetch,
    }).chat.completions.create(
      {
        model: model.id,
        messages: [{ role: 'user', content: prompt }],
        ...(cap && { [cap]: maxTokens }),
        ...(thinks && { reasoning_effort: 'low' }),
      },
      { signal },
    ),
  );
  const choice = reply.choices?.[0];
  if (!choice?.message) throw new ModelFailure('model_failed', model, 'the reply has no choices');
  return accept(attempt, { text: choice.message.content, stop: choice.finish_reason, refusal: choice.message.refusal });
}
