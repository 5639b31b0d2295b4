import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { test as base, type Directory, expect } from './sandbox.ts';

export { expect };

export type Provider = 'openai' | 'gemini' | 'anthropic' | 'ollama';

export interface ModelRequest {
  path: string;
  headers: IncomingHttpHeaders;
  body;
  prompt: string;
}

/** A model's text, a raw HTTP reply, or a function that answers or gives one of those. */
export type Reply =
  | string
  | { text: string; stop: string }
  | { status?: number; headers?: Record<string, string>; body: object | string }
  | ((request: ModelRequest, response: ServerResponse) => Reply | undefined | Promise<Reply | undefined>);

/** Speaks the wire formats of OpenAI, Gemini, Anthropic and Ollama, on loopback. */
export class ModelServer {
  readonly requests: ModelRequest[] = [];
  private replies: Reply[] = ['Describe the change'];
  private readonly server = createServer(async (request, response) => {
    const chunks: Buffer[] = [];
    for await (const chunk of request) chunks.push(chunk);
    const body = JSON.parse(Buffer.concat(chunks).toString());
    const prompt = body.contents?.[0].parts[0].text ?? body.messages[0].content;
    const seen = { path: request.url ?? '', headers: request.headers, body, prompt };
    this.requests.push(seen);
    await send(this.replies.length > 1 ? this.replies.shift() : this.replies[0], seen, response);
  });

  static async start() {
    const model = new ModelServer();
    await new Promise<void>((listening) => model.server.listen(0, '127.0.0.1', listening));
    return model;
  }

  get port() {
    return (this.server.address() as AddressInfo).port;
  }

  /** Of the latest request. */
  get prompt() {
    return this.requests.at(-1)?.prompt ?? '';
  }

  urlFor(provider: Provider) {
    return `http://127.0.0.1:${this.port}${provider === 'openai' ? '/v1' : ''}`;
  }

  /** The next replies, in order. The last one repeats. */
  reply(...replies: Reply[]) {
    this.replies = replies;
  }

  /** Makes this server the repository's model. */
  async serve(repo: Directory, provider: Provider = 'openai') {
    await repo.git('config', 'worktree-llm.model', `${provider}/test-model`);
    await repo.git('config', 'worktree-llm.baseUrl', this.urlFor(provider));
  }

  stop() {
    this.server.close();
    this.server.closeAllConnections();
  }
}

async function send(reply: Reply | undefined, request: ModelRequest, response: ServerResponse) {
  if (reply === undefined) return;
  if (typeof reply === 'function') return send(await reply(request, response), request, response);
  const completed = typeof reply === 'string' ? { text: reply, stop: undefined } : reply;
  const raw = 'body' in completed ? completed : { body: completion(request.path, completed.text, completed.stop) };
  response.writeHead(raw.status ?? 200, { 'content-type': 'application/json', ...raw.headers });
  response.end(typeof raw.body === 'string' ? raw.body : JSON.stringify(raw.body));
}

function completion(path: string, text: string, stop?: string) {
  if (path.endsWith(':generateContent')) {
    return { candidates: [{ content: { role: 'model', parts: [{ text }] }, finishReason: stop ?? 'STOP' }] };
  }
  if (path === '/v1/messages') return { content: [{ type: 'text', text }], stop_reason: stop ?? 'end_turn' };
  const message = { role: 'assistant', content: text };
  if (path === '/api/chat') return { message, done: true, done_reason: stop ?? 'stop' };
  return { choices: [{ index: 0, message, finish_reason: stop ?? 'stop' }] };
}

/** The sandbox's `test`, with a `model` that `repo` already uses as an OpenAI-compatible server. */
export const test = base.extend<{ model: ModelServer }>({
  model: async ({ repo }, use) => {
    const model = await ModelServer.start();
    await model.serve(repo);
    await use(model);
    model.stop();
  },
});
