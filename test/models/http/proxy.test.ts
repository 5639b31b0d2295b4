import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { proxyFor } from '../../../src/models/http/proxy.ts';
import { expect, test } from '../../support/model-server.ts';

test.beforeEach(({ repo }) => repo.write({ 'app.js': 'run();\n' }));

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

function tunnel(client, model) {
  client.on('error', () => {});
  client.pipe(connect(model.port, '127.0.0.1').on('error', () => {})).pipe(client);
}

const askAt = (repo, url, env) => repo.run('git', ['-c', `worktree-llm.baseUrl=${url}`, 'llm-message'], { env });

test.for(['openai', 'gemini'] as const)(
  'a proxy carries what %s sends beyond this machine',
  async (provider, { repo, model }) => {
    await model.serve(repo, provider);
    const tunnels: string[] = [];
    const proxy = createHttpServer().on('connect', ({ url = '' }, client) => {
      tunnels.push(url);
      if (url.endsWith(':443')) return client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      tunnel(client, model);
    });
    const address = `http://${await listen(proxy)}`;
    const results = [
      await askAt(repo, 'http://model.invalid', { HTTP_PROXY: address }),
      await askAt(repo, 'https://model.invalid', { HTTPS_PROXY: address }),
      await askAt(repo, model.urlFor(provider), { HTTP_PROXY: address }),
    ];
    expect(results.map(({ status }) => status)).toEqual([0, 1, 0]);
    expect(results[1].stderr).toMatch(/could not be reached.*proxy answered.*403/);
    expect(tunnels).toEqual(['model.invalid:80', 'model.invalid:443']);
  },
);

test('ALL_PROXY may name a SOCKS proxy', async ({ repo, model }) => {
  const targets: string[] = [];
  const proxy = createServer(async (client) => {
    await once(client, 'data');
    client.write(Buffer.from([5, 0]));
    const [request] = await once(client, 'data');
    targets.push(request.subarray(5, -2).toString());
    client.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
    tunnel(client, model);
  });
  const { stdout } = await askAt(repo, 'http://model.invalid', { ALL_PROXY: `socks5h://${await listen(proxy)}` });
  expect([stdout, targets]).toEqual(['Describe the change\n', ['model.invalid']]);
});

test('NO_PROXY takes names, domains, ports and subnets', () => {
  const env = { HTTPS_PROXY: 'proxy.invalid:3128', NO_PROXY: 'a.invalid, .b.invalid,c.invalid:8443,192.0.2.0/24' };
  const direct = (host) => proxyFor(env, new URL(`https://${host}`)) === undefined;
  expect(
    ['a.invalid', 'x.a.invalid', 'x.b.invalid', 'c.invalid:8443', '192.0.2.7'].filter((host) => !direct(host)),
  ).toEqual([]);
  expect(['xa.invalid', 'c.invalid', '198.51.100.7'].filter(direct)).toEqual([]);
});
