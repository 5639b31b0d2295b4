import { GoogleGenerativeAI } from '@google/generative-ai';
import { accept, throughSdk } from '../exchange.ts';
import type { Attempt } from '../model.ts';

export async function complete(attempt: Attempt<'api'>): Promise<string> {
  const { model, prompt, key, maxTokens } = attempt;
  const client = new GoogleGenerativeAI(key ?? '').getGenerativeModel(
    { model: model.id, generationConfig: { maxOutputTokens: maxTokens } },
    { baseUrl: model.baseUrl },
  );
  const { response } = await throughSdk(attempt, (fetcher) => {
    // The SDK has no option for this, but takes the global before its first await.
    const original = globalThis.fetch;
    globalThis.fetch = fetcher;
    try {
      return client.generateContent(prompt);
    } finally {
      globalThis.fetch = original;
    }
  });
  const candidate = response.candidates?.[0];
  // The SDK's own text() would include the model's thoughts.
  const parts = candidate?.content?.parts?.filter((part) => !Reflect.get(part, 'thought')) ?? [];
  const text = parts.map((part) => part.text ?? '').join('');
  return accept(attempt, { text, stop: candidate?.finishReason, refusal: response.promptFeedback?.blockReason });
}
