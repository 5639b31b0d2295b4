import { describeModel } from '../../../src/models/choose.ts';
import { ollamaAddress } from '../../../src/models/ollama-address.ts';
import { expect, ModelServer, test } from '../../support/model-server.ts';

const KEY = 'test-key-0123456789';
const openaiError = (status, error, headers?) => ({ status, headers, body: { error } });

test.beforeEach(({ repo }) => repo.write({ 'app.js': 'run();\n' }));

test.for([
  ['openai', 'OPENAI_API_KEY', '/v1/chat/completions', { authorization: `Bearer ${KEY}` }],
  ['gemini', 'GEMINI_API_KEY', '/v1beta/models/test-model:generateContent', { 'x-goog-api-key': KEY }],
  ['anthropic', 'ANTHROPIC_API_KEY', '/v1/messages', { 'x-api-key': KEY, 'anthropic-version': '2023-06-01' }],
  ['ollama', 'UNUSED', '/api/chat', {}],
] as const)(
  '%s writes the message, and --debug shows all but the key',
  async ([provider, variable, path, headers], { repo, model }) => {
    await model.serve(repo, provider);
    model.reply('<think>Let me see.</think>\nRun the app');
    const { stdout, stderr } = await repo.run('git', ['llm-message', '--debug', '-v'], { env: { [variable]: KEY } });
    expect(stdout).toBe('Run the app\n');
    expect(model.requests).toMatchObject([{ path, headers }]);
    expect(JSON.stringify(model.requests[0].body)).not.toContain('temperature');
    expect(stderr).toMatch(
      new RegExp(`Asking ${provider}/test-model.*Prompt.*\\+run\\(\\);.*Request: POST.*Reply`, 's'),
    );
    expect(stderr).not.toContain(KEY);
  },
);

test.for([
  ['a bad key', 'openai', openaiError(401, { message: `Incorrect API key: ${KEY}` }), 'model_auth', 'apiKeyCommand'],
  [
    'a bad key as a 400',
    'gemini',
    openaiError(400, { message: 'No', details: [{ reason: 'API_KEY_INVALID' }] }),
    'model_auth',
    'apiKeyCommand',
  ],
  ['a retired model', 'gemini', openaiError(404, { message: 'Not found' }), 'model_unknown', 'worktree-llm.model'],
  ['spent credit', 'openai', openaiError(429, { message: 'Pay', type: 'insufficient_quota' }), 'model_quota', 'credit'],
  [
    'a daily quota',
    'gemini',
    openaiError(429, { details: [{ quotaId: 'RequestsPerDay' }, { retryDelay: '1s' }] }),
    'model_quota',
    'credit',
  ],
  ['a billing error', 'anthropic', openaiError(402, { type: 'billing_error' }), 'model_quota', 'credit'],
  [
    'a wait past the deadline',
    'openai',
    openaiError(429, { message: 'Slow' }, { 'retry-after': '3600' }),
    'model_rate_limited',
    'worktree-llm.timeout',
  ],
  [
    'an error inside a 200',
    'openai',
    openaiError(200, { message: 'No credits left', code: 402 }),
    'model_quota',
    'credit',
  ],
  ['a web page', 'openai', { body: '<html>Sign in</html>' }, 'model_failed', 'worktree-llm.baseUrl'],
  ['no choices', 'openai', { body: {} }, 'model_failed', 'worktree-llm.baseUrl'],
  [
    'a redirect',
    'anthropic',
    { status: 307, headers: { location: '/elsewhere' }, body: '' },
    'model_failed',
    'baseUrl',
  ],
  ['a redirect', 'gemini', { status: 307, headers: { location: '/elsewhere' }, body: '' }, 'model_failed', 'baseUrl'],
  ['a web page', 'gemini', { body: '<html>Sign in</html>' }, 'model_failed', 'worktree-llm.baseUrl'],
  ['a refusal', 'anthropic', { text: 'No', stop: 'refusal' }, 'model_refused', '.llmignore'],
  ['a blocked prompt', 'gemini', { body: { promptFeedback: { blockReason: 'OTHER' } } }, 'model_refused', '.llmignore'],
  ['a refusal in words', 'openai', 'I’m sorry, but I can’t help with that.', 'model_refused', '.llmignore'],
  ['an empty reply', 'ollama', '<think>Hmm</think>', 'model_empty', 'worktree-llm.model'],
] as const)('%s is named at once, and changes nothing', async ([, provider, reply, code, remedy], { repo, model }) => {
  await model.serve(repo, provider);
  model.reply(reply);
  const { status, stdout, stderr } = await repo.run('git', ['commit-llm', '--json'], { env: { OPENAI_API_KEY: KEY } });
  const { error } = JSON.parse(stdout);
  expect([status, error.code, model.requests.length]).toEqual([1, code, 1]);
  expect(error.hint).toContain(remedy);
  expect(error.hint).toContain('--model builtin');
  expect(stdout + stderr).not.toContain(KEY);
  expect(await repo.status()).toBe('?? app.js');
});

test("a 400 in an unusual shape keeps the provider's reason", async ({ repo, model }) => {
  model.reply({ status: 400, body: { detail: 'Region is not served' } });
  expect((await repo.json('llm-message')).error.message).toContain('Region is not served');
});

test('a rate limit and a dropped connection are tried again', async ({ repo, model }) => {
  model.reply(openaiError(429, { message: 'Slow down' }), (_, response) => void response.destroy(), 'Run the app');
  expect(await repo.git('llm-message')).toBe('Run the app');
  expect(model.requests).toHaveLength(3);
});

test.for(['openai', 'gemini'] as const)(
  'a connection to %s that keeps dropping is named',
  async (provider, { repo, model }) => {
    await model.serve(repo, provider);
    model.reply((_, response) => void response.destroy());
    expect((await repo.json('llm-message')).error).toMatchObject({
      code: 'model_unreachable',
      message: expect.stringContaining('dropped'),
    });
  },
);

test('a body that stalls ends at the deadline', async ({ repo, model }) => {
  model.reply((_, response) => void response.writeHead(200).write('{"choices":'));
  const { error } = await repo.json('-c', 'worktree-llm.timeout=0.5', 'llm-message');
  expect(error.code).toBe('model_timeout');
});

test('Ctrl-C while the model thinks leaves everything as it was', async ({ repo, model }) => {
  model.reply(() => undefined);
  const run = repo.start('git-commit-llm', []);
  await expect.poll(() => model.requests.length).toBe(1);
  run.signal('SIGINT');
  expect((await run.result).status).toBe(130);
  expect(await repo.status()).toBe('?? app.js');
});

test('a cut-off reply raises the cap once, and is never committed', async ({ repo, model }) => {
  model.reply({ text: 'Run the', stop: 'length' }, { text: '', stop: 'length' });
  const { error } = await repo.json('commit-llm');
  expect(error.code).toBe('model_truncated');
  expect(error.message).toContain('reasoning used all');
  expect(model.requests.map(({ body }) => body.max_completion_tokens)).toEqual([4096, 16_384]);
});

test('a parameter that a server rejects gives way to the older one', async ({ repo, model }) => {
  model.reply(openaiError(400, { message: 'Unknown field max_completion_tokens' }), 'Run the app');
  await repo.git('llm-message');
  expect(model.requests.map(({ body }) => body.max_tokens)).toEqual([undefined, 4096]);
});

test("Gemini's thoughts are no part of the message", async ({ repo, model }) => {
  await model.serve(repo, 'gemini');
  const parts = [{ text: 'Pondering. ', thought: true }, { text: 'Run the app' }];
  model.reply({ body: { candidates: [{ content: { parts }, finishReason: 'STOP' }] } });
  expect(await repo.git('llm-message')).toBe('Run the app');
});

test('Ollama gets a small prompt and a context that holds it', async ({ repo, model }) => {
  await model.serve(repo, 'ollama');
  repo.write({ 'app.js': 'run(1);\n'.repeat(20_000) });
  await repo.git('llm-message');
  expect(model.prompt.length).toBeLessThanOrEqual(24_000);
  expect(model.requests[0].body.options.num_ctx).toBeGreaterThan(model.prompt.length / 2);
});

test('the address and key command belong to the configured provider alone', async ({ repo, model }) => {
  const other = await ModelServer.start();
  await repo.git('config', 'worktree-llm.apiKeyCommand', `echo ${KEY}`);
  await repo.git('llm-message');
  await repo.run('git', ['llm-message', '--model', 'anthropic'], {
    env: { ANTHROPIC_BASE_URL: other.urlFor('anthropic') },
  });
  other.stop();
  expect(model.requests.map(({ headers }) => headers.authorization)).toEqual([`Bearer ${KEY}`]);
  expect(other.requests).toMatchObject([{ body: { model: 'claude-haiku-5-5' } }]);
  expect(JSON.stringify(other.requests)).not.toContain(KEY);
});

test('a model that was only found in the environment falls back to builtin', async ({ repo, model }) => {
  await repo.git('config', '--remove-section', 'worktree-llm');
  model.reply(openaiError(401, { message: 'Expired' }));
  const env = { OPENAI_API_KEY: KEY, OPENAI_BASE_URL: model.urlFor('openai') };
  const { status, stderr } = await repo.run('git', ['commit-llm'], { env });
  expect(status).toBe(0);
  expect(stderr).toMatch(/Asking openai\/gpt-6-luna.*no valid API key.*no model is used.*Add app\.js/s);
});

test.for(['Too many tokens this minute', 'You exceeded your usage limit; check your billing', 'Prompt is too long'])(
  'a 429 that says "%s" is waited out, and the same prompt is sent again',
  async (message, { repo, model }) => {
    model.reply(openaiError(429, { message }), 'Run the app');
    expect(await repo.git('llm-message')).toBe('Run the app');
    expect(model.requests[1].body).toEqual(model.requests[0].body);
  },
);

test.for(['openai', 'gemini'] as const)('%s waits as retry-after-ms says', async (provider, { repo, model }) => {
  await model.serve(repo, provider);
  model.reply(openaiError(429, { message: 'Slow' }, { 'retry-after': '3600', 'retry-after-ms': '321' }), 'Run the app');
  const { stdout, stderr } = await repo.attempt('llm-message', '-v');
  expect([stdout, stderr]).toEqual(['Run the app\n', expect.stringContaining('trying again in 321 ms')]);
});

test.for([
  'max_completion_tokens is too large: 4096. The maximum context length is 4096 tokens',
  "This model's maximum context length is 4096 tokens. However, you requested 4500 tokens",
])('the reply limit is fitted to a small window: %s', async (message, { repo, model }) => {
  model.reply(({ body }) => (body.max_completion_tokens > 3500 ? openaiError(400, { message }) : 'Run the app'));
  expect(await repo.git('llm-message')).toBe('Run the app');
  expect(model.requests.map(({ prompt }) => prompt)).toEqual([model.prompt, model.prompt]);
});

test('content that comes in parts is read, without its reasoning', async ({ repo, model }) => {
  const content = [
    { type: 'reasoning', text: 'Hmm. ' },
    { type: 'text', text: 'Run ' },
    { type: 'text', text: 'the app' },
  ];
  model.reply({ body: { choices: [{ message: { content }, finish_reason: 'stop' }] } });
  expect(await repo.git('llm-message')).toBe('Run the app');
});

test('a dummy key that is also a word stays in the message', async ({ repo, model }) => {
  model.reply('Run the placeholder');
  const { stdout } = await repo.run('git', ['llm-message'], { env: { OPENAI_API_KEY: 'placeholder' } });
  expect(stdout).toBe('Run the placeholder\n');
});

test.for([
  ['anthropic', { ANTHROPIC_AUTH_TOKEN: KEY }, { authorization: `Bearer ${KEY}` }],
  ['anthropic', { ANTHROPIC_CUSTOM_HEADERS: `X-Team: a:b\r\nX-Token: ${KEY}` }, { 'x-team': 'a:b', 'x-token': KEY }],
  ['ollama', { OLLAMA_API_KEY: KEY }, { authorization: `Bearer ${KEY}` }],
] as const)('%s is sent %j, which no error shows', async ([provider, env, headers], { repo, model }) => {
  await model.serve(repo, provider);
  model.reply(openaiError(401, { message: `${KEY} has expired` }));
  const { stderr } = await repo.run('git', ['llm-message', '--debug'], { env });
  expect(model.requests).toMatchObject([{ headers }]);
  expect(stderr).toContain('[key] has expired');
  expect(stderr).not.toContain(KEY);
});

test.for([
  [':8080', 'http://127.0.0.1:8080'],
  ['0.0.0.0', 'http://127.0.0.1:11434'],
  ['box.invalid', 'http://box.invalid:11434'],
  ['"box.invalid:81/llm"', 'http://box.invalid:81/llm'],
  ['https://box.invalid', 'https://box.invalid'],
  ['http://:81', 'http://127.0.0.1:81'],
  ['::1', 'http://[::1]:11434'],
  ['[::]:81', 'http://[::1]:81'],
])('OLLAMA_HOST=%s means %s', ([written, address]) => {
  expect(ollamaAddress(written)).toBe(address);
});

test("Ollama's thinking is turned off, or down, unless the server refuses that", async ({ repo, model }) => {
  model.reply('Run the app', openaiError(400, 'invalid think value'), 'Run the app');
  for (const id of ['qwen3', 'gpt-oss:20b']) {
    await repo.run('git', ['llm-message', '--model', `ollama/${id}`], { env: { OLLAMA_HOST: `:${model.port}` } });
  }
  expect(model.requests.map(({ body }) => body.think)).toEqual([false, 'low', undefined]);
});

test('a prompt that Ollama has cut is shortened and sent again', async ({ repo, model }) => {
  await model.serve(repo, 'ollama');
  repo.write({ 'app.js': 'run(1);\n'.repeat(1000) });
  model.reply(({ prompt }) => {
    const read = Math.min(2048, Math.ceil(prompt.length / 3));
    return { body: { message: { content: read < 2048 ? 'Run the app' : 'Guess' }, prompt_eval_count: read } };
  });
  expect(await repo.git('llm-message')).toBe('Run the app');
});

test('a missing key and a bad setting are known without a call', () => {
  const describe = (values) => describeModel({ host: { env: {} }, settings: { get: (name) => values[name] } } as never);
  expect(describe({})).toEqual({ name: 'builtin', chosenByUser: false });
  expect(describe({ model: 'gemini' }).problem?.message).toContain('GEMINI_API_KEY is not set');
  expect(describe({ model: 'gpt-4' }).problem?.code).toBe('invalid_setting');
  expect(describe({ model: 'openai', baseUrl: 'https://me:hunter2@host.invalid' }).problem?.message).not.toContain(
    'hunter2',
  );
});
