import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { type Action, type Message, WIRES } from './wires.ts';

export interface ModelRequest {
  agent: string;
  messages: Message[];
  /** The names of the tools on offer. A side request, such as for a title, has none. */
  tools: string[];
  /** The whole request, system prompt included. */
  text: string;
}

type Reply = Action | { error: string };

/** A function may take its time, which keeps the agent busy. */
export type Step = Reply | ((request: ModelRequest) => Reply | Promise<Reply>);

/**
 * A model on loopback that speaks to all four agents. Agents also make side requests that quote the prompt, so a reply
 * is chosen by what the conversation holds, never by the order of requests.
 */
export class ScriptedModel {
  readonly requests: ModelRequest[] = [];
  /** The reply to a request that offers no tools. */
  withoutTools: Step = { say: 'A title' };
  private readonly scripts: { words: string; steps: Step[] }[] = [];
  private readonly server = createServer((request, response) => {
    this.answer(request, response).catch((error) => response.writeHead(500).end(String(error)));
  });

  /** Returns its address. */
  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  /**
   * Answers a user's message that holds these words: one step for each request, and then `Done.` The latest message
   * that has a script counts, and of several scripts that fit it, the one given last.
   */
  on(words: string, ...steps: Step[]) {
    this.scripts.unshift({ words, steps });
  }

  /** The requests with tools in whose conversation the user has said these words. */
  turns(words: string) {
    return this.requests.filter(
      ({ tools, messages }) =>
        tools.length > 0 && messages.some(({ role, text }) => role === 'user' && text.includes(words)),
    );
  }

  /** What the tools have printed in the latest such conversation. */
  toolOutput(words: string) {
    const { messages = [] } = this.turns(words).at(-1) ?? {};
    return messages.flatMap(({ role, text }) => (role === 'tool' ? text : [])).join('\n');
  }

  private stepFor({ tools, messages }: ModelRequest): Step {
    if (tools.length === 0) return this.withoutTools;
    let results = 0;
    for (const { role, text } of messages.toReversed()) {
      if (role === 'tool') results++;
      const script = role === 'user' && this.scripts.find(({ words }) => text.includes(words));
      if (script) return script.steps[results] ?? { say: 'Done.' };
    }
    return { say: 'Done.' };
  }

  private async answer(incoming, response) {
    const [agent, wire] = Object.entries(WIRES).find(([, { path }]) => path.test(incoming.url)) ?? [];
    if (!agent || !wire) return response.writeHead(404).end('{}');
    const body = await json(incoming);
    const request = { agent, ...wire.read(body), text: JSON.stringify(body) };
    const id = `id${this.requests.push(request)}`;
    const step = this.stepFor(request);
    const reply = typeof step === 'function' ? await step(request) : step;
    const send = (status, document) =>
      response
        .writeHead(status, { 'content-type': 'application/json', 'x-should-retry': 'false' })
        .end(JSON.stringify(document));
    if ('error' in reply)
      return send(400, { type: 'error', error: { type: 'invalid_request_error', code: 400, message: reply.error } });
    const events = wire.reply(reply, id, body, incoming.url);
    if (!Array.isArray(events)) return send(200, events);
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const event of events)
      response.write(`${event.type ? `event: ${event.type}\n` : ''}data: ${JSON.stringify(event)}\n\n`);
    response.end(agent === 'opencode' ? 'data: [DONE]\n\n' : '');
  }
}
