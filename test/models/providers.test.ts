import { createServer } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { describeModel } from '../../src/models/choose.ts';
import { proxyFor } from '../../src/models/http.ts';
import { expect, ModelServer, test } from '../support/model-server.ts';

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

test('a connection that keeps dropping is named', async ({ repo, model }) => {
  model.reply((_, response) => void response.destroy());
  expect((await repo.json('llm-message')).error).toMatchObject({
    code: 'model_unreachable',
    message: expect.stringContaining('dropped'),
  });
});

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

test('a proxy carries what is not for this machine', async ({ repo, model }) => {
  const tunnels: string[] = [];
  const proxy = createServer().on('connect', ({ url = '' }, client) => {
    tunnels.push(url);
    if (url.endsWith(':443')) return client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    client.on('error', () => {}).write('HTTP/1.1 200 OK\r\n\r\n');
    client.pipe(connect(model.port, '127.0.0.1').on('error', () => {})).pipe(client);
  });
  await new Promise<void>((listening) => proxy.listen(0, '127.0.0.1', listening));
  const address = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  const through = (url) =>
    repo.run('git', ['-c', `worktree-llm.baseUrl=${url}`, 'llm-message'], {
      env: { HTTP_PROXY: address, HTTPS_PROXY: address },
    });
  const results = [
    await through('http://model.invalid/v1'),
    await through('https://model.invalid/v1'),
    await through(model.urlFor('openai')),
  ];
  proxy.close();
  expect(results.map(({ status }) => status)).toEqual([0, 1, 0]);
  expect(tunnels).toEqual(['model.invalid:80', 'model.invalid:443']);
});

test.for(['openai', 'gemini'] as const)(
  "the %s client does not load Node's slow fetch",
  async (provider, { sandbox, repo, model }) => {
    await model.serve(repo, provider);
    sandbox.home.write({ 'spy.cjs': "process.on('exit', () => console.log(process.moduleLoadList.join()));" });
    const { stdout } = await repo.run('git', ['llm-message'], {
      env: { NODE_OPTIONS: `-r ${sandbox.home.at('spy.cjs').path}` },
    });
    expect(stdout).toMatch(/^Describe the change\n.*NativeModule http/);
    expect(stdout).not.toContain('undici');
  },
);

test('NO_PROXY takes names, domains, ports and subnets', () => {
  const env = { HTTPS_PROXY: 'proxy.invalid:3128', NO_PROXY: 'a.invalid, .b.invalid,c.invalid:8443,192.0.2.0/24' };
  const direct = (host) => proxyFor(env, new URL(`https://${host}`)) === undefined;
  expect(
    ['a.invalid', 'x.a.invalid', 'x.b.invalid', 'c.invalid:8443', '192.0.2.7'].filter((host) => !direct(host)),
  ).toEqual([]);
  expect(['xa.invalid', 'c.invalid', '198.51.100.7'].filter(direct)).toEqual([]);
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
