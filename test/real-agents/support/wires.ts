// The four agents' wire formats: how to read a request, and how to say a step in reply.

/** One message of a conversation. The system prompt is none. */
export interface Message {
  role: 'user' | 'assistant' | 'tool';
  text: string;
}

/** What the model does next. A written file's path is relative to the agent's directory. */
export type Action =
  | { say: string }
  | { shell: string /** Codex: ask to run outside the sandbox. */; escalate?: boolean }
  | { write: string; content: string };

interface Wire {
  path: RegExp;
  read(body): { messages: Message[]; tools: string[] };
  /** Server-sent events, or one JSON document. */
  reply(action: Action, id: string, body, url: string): object[] | object;
}

const textOf = (content): string =>
  typeof content === 'string' ? content : (content ?? []).map((part) => part.text ?? '').join('\n');

const claude: Wire = {
  path: /^\/v1\/messages(\?|$)/,
  read: ({ messages, tools = [] }) => ({
    tools: tools.map(({ name }) => name),
    messages: messages.flatMap(({ role, content }) =>
      (typeof content === 'string' ? [{ text: content }] : content).map((block) =>
        block.type === 'tool_result' ? { role: 'tool', text: textOf(block.content) } : { role, text: block.text ?? '' },
      ),
    ),
  }),
  reply(action, id, { model, stream }) {
    const message = { id, type: 'message', role: 'assistant', model, usage: { input_tokens: 1, output_tokens: 1 } };
    const [name, input] =
      'shell' in action
        ? ['Bash', { command: action.shell }]
        : ['Write', 'write' in action && { file_path: action.write, content: action.content }];
    const [block, delta, stop_reason] =
      'say' in action
        ? [{ type: 'text', text: '' }, { type: 'text_delta', text: action.say }, 'end_turn']
        : [
            { type: 'tool_use', id: `toolu_${id}`, name, input: {} },
            { type: 'input_json_delta', partial_json: JSON.stringify(input) },
            'tool_use',
          ];
    if (!stream)
      return {
        ...message,
        stop_reason,
        content: [{ ...block, ...('say' in action ? { text: action.say } : { input }) }],
      };
    return [
      { type: 'message_start', message: { ...message, content: [] } },
      { type: 'content_block_start', index: 0, content_block: block },
      { type: 'content_block_delta', index: 0, delta },
      { type: 'content_block_stop', index: 0 },
      { type: 'message_delta', delta: { stop_reason }, usage: message.usage },
      { type: 'message_stop' },
    ];
  },
};

const codex: Wire = {
  path: /^\/v1\/responses/,
  read: ({ input, tools = [] }) => ({
    tools: [...tools, ...input.flatMap((item) => item.tools ?? [])]
      .flatMap((tool) => tool.tools ?? tool)
      .map(({ name, type }) => name ?? type),
    messages: input.flatMap(({ type, role, content, output }) => {
      if (type?.endsWith('_output')) return { role: 'tool', text: textOf(output) };
      return role === 'user' || role === 'assistant' ? { role, text: textOf(content) } : [];
    }),
  }),
  reply(action, id) {
    const item =
      'say' in action
        ? { type: 'message', id, role: 'assistant', content: [{ type: 'output_text', text: action.say }] }
        : { type: 'custom_tool_call', call_id: id, name: 'exec', input: codexScript(action) };
    const usage = { input_tokens: 1, output_tokens: 1, total_tokens: 2 };
    return [
      { type: 'response.created', response: { id } },
      { type: 'response.output_item.done', item },
      { type: 'response.completed', response: { id, usage } },
    ];
  },
};

/** Codex's default model calls its tools from JavaScript. Both the script and a command yield unless told to wait. */
function codexScript(action: Exclude<Action, { say: string }>): string {
  const pragma = '// @exec: {"yield_time_ms": 120000}\n';
  if ('write' in action) {
    const lines = action.content.replace(/\n$/, '').replace(/^/gm, '+');
    const patch = `*** Begin Patch\n*** Add File: ${action.write}\n${lines}\n*** End Patch`;
    return `${pragma}text(await tools.apply_patch(${JSON.stringify(patch)}))`;
  }
  const escalation = action.escalate && { sandbox_permissions: 'require_escalated', justification: 'It needs git' };
  return `${pragma}let result = await tools.exec_command(${JSON.stringify({ cmd: action.shell, login: false, ...escalation })});
let output = result.output;
while (result.session_id) {
  result = await tools.write_stdin({ session_id: result.session_id, chars: '' });
  output += result.output;
}
text(output + '\\nExit code ' + result.exit_code)`;
}

const gemini: Wire = {
  path: /^\/v1beta\/models\/.*:(streamG|g)enerateContent/,
  read: ({ contents, tools = [] }) => ({
    tools: tools.flatMap(({ functionDeclarations = [] }) => functionDeclarations.map(({ name }) => name)),
    messages: contents.flatMap(({ role, parts }) => [
      ...parts.flatMap(({ functionResponse }) =>
        functionResponse ? { role: 'tool', text: Object.values(functionResponse.response).join('\n') } : [],
      ),
      ...(textOf(parts).trim() ? [{ role: role === 'model' ? 'assistant' : 'user', text: textOf(parts) }] : []),
    ]),
  }),
  reply(action, _id, { generationConfig }, url) {
    // The router, and other side requests, ask for JSON.
    const json = JSON.stringify({ complexity_score: 1, complexity_reasoning: 'Simple', next_speaker: 'user' });
    const part =
      'say' in action
        ? { text: generationConfig?.responseMimeType === 'application/json' ? json : action.say }
        : {
            functionCall:
              'shell' in action
                ? { name: 'run_shell_command', args: { command: action.shell } }
                : { name: 'write_file', args: { file_path: action.write, content: action.content } },
          };
    const document = { candidates: [{ content: { role: 'model', parts: [part] }, finishReason: 'STOP' }] };
    return url.includes(':stream') ? [document] : document;
  },
};

const opencode: Wire = {
  path: /^\/v1\/chat\/completions/,
  read: ({ messages, tools = [] }) => ({
    tools: tools.map((tool) => tool.function.name),
    messages: messages.flatMap(({ role, content }) => (role === 'system' ? [] : { role, text: textOf(content) })),
  }),
  reply(action, id) {
    const chunk = (delta, finish_reason?) => ({ id, choices: [{ index: 0, delta, finish_reason }] });
    if ('say' in action) return [chunk({ role: 'assistant', content: action.say }), chunk({}, 'stop')];
    const [name, input] =
      'shell' in action
        ? ['bash', { command: action.shell, description: 'Run it' }]
        : ['write', { filePath: action.write, content: action.content }];
    const call = { index: 0, id, type: 'function', function: { name, arguments: JSON.stringify(input) } };
    return [chunk({ role: 'assistant', tool_calls: [call] }), chunk({}, 'tool_calls')];
  },
};

export const WIRES = { claude, codex, gemini, opencode };
