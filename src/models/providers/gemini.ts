import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import {
  type GenerateContentRequest,
  type GenerateContentResponse,
  type GenerativeModel,
  GoogleGenerativeAI,
  GoogleGenerativeAIFetchError,
} from '@google/generative-ai';
import { exchange, postJson } from '../http/exchange.ts';
import type { HttpReply } from '../http/post.ts';
import { proxyFor } from '../http/proxy.ts';
import type { ModelCall } from '../model.ts';
import { replyOf } from './completion.ts';

export async function askGemini(call: ModelCall<'api'>): Promise<string> {
  const { host, model, prompt, key = '', maxTokens } = call;
  const request = {
    contents: [{ role: 'user', parts: [{ text: prompt }] }],
    generationConfig: { maxOutputTokens: maxTokens },
  };
  const body = JSON.stringify(request);
  const client = new GoogleGenerativeAI(key).getGenerativeModel({ model: model.id }, { baseUrl: model.baseUrl });
  const url = new URL(`${model.baseUrl}/v1beta/${client.model}:generateContent`);
  // The SDK always calls Node's fetch, which cannot be given a proxy.
  const text = await (proxyFor(host.env, url)
    ? postJson(call, url.href, { 'x-goog-api-key': key }, body)
    : exchange(call, url, body, () => generate(client, request, url, call.signal)));
  const { candidates, promptFeedback }: GenerateContentResponse = JSON.parse(text);
  const [candidate] = candidates ?? [];
  // The SDK's own text() would include the model's thoughts.
  return replyOf(call, {
    content: candidate?.content?.parts,
    stop: candidate?.finishReason,
    refusal: promptFeedback?.blockReason,
  });
}

/** What Node's fetch publishes about each request. */
interface FetchEvent {
  request: { path: string };
  response?: { statusCode: number; headers: Buffer[] };
  error?: Error;
}

const FETCH_CHANNELS = ['undici:request:headers', 'undici:request:error'];

/**
 * The SDK's call, as an HTTP reply. The SDK drops a reply's headers and a network error's cause, and would follow a
 * redirect with the key, so its fetch is watched through Node's diagnostics channels.
 */
async function generate(
  client: GenerativeModel,
  request: GenerateContentRequest,
  url: URL,
  signal: AbortSignal,
): Promise<HttpReply> {
  const redirected = new AbortController();
  const reply: HttpReply = { status: 0, headers: {}, text: '' };
  let networkError: Error | undefined;
  const watch = (message: unknown): void => {
    const { request: sent, response, error } = message as FetchEvent;
    if (sent.path !== url.pathname) return;
    networkError = error;
    if (!response) return;
    const fields = response.headers.map(String);
    reply.status = response.statusCode;
    for (let at = 0; at < fields.length; at += 2) reply.headers[String(fields[at]).toLowerCase()] = fields[at + 1];
    if (reply.status >= 300 && reply.status < 400) redirected.abort();
  };
  for (const channel of FETCH_CHANNELS) subscribe(channel, watch);
  try {
    const { response } = await client.generateContent(request, {
      signal: AbortSignal.any([signal, redirected.signal]),
    });
    return { ...reply, status: 200, text: JSON.stringify(response) };
  } catch (error) {
    if (error instanceof GoogleGenerativeAIFetchError) {
      const message = error.message.replace(/^.*?: \[\d+ [^\]]*\] (.*?)( \[\{.*)?$/s, '$1');
      return {
        ...reply,
        status: error.status ?? reply.status,
        text: JSON.stringify({ error: { message, details: error.errorDetails } }),
      };
    }
    if (redirected.signal.aborted || error instanceof SyntaxError) return reply;
    throw networkError ?? error;
  } finally {
    for (const channel of FETCH_CHANNELS) unsubscribe(channel, watch);
  }
}
