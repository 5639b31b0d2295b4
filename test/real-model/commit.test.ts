import { inject } from 'vitest';
import { expect, test } from '../support/sandbox.ts';

const PROVIDERS = ['ollama', 'openai'];

async function useModel(repo, provider, id = 'real') {
  await repo.git('config', 'worktree-llm.model', `${provider}/${id}`);
  await repo.git('config', 'worktree-llm.baseUrl', inject('addresses')[provider]);
  await repo.git('config', 'worktree-llm.timeout', '500');
}

test.for(PROVIDERS)('a real model writes a commit through %s/', async (provider, { repo }) => {
  await useModel(repo, provider);
  repo.write({ 'greet.py': 'def greet(name):\n    print("Hello, " + name)\n' });
  const { status, stdout, stderr } = await repo.attempt('commit-llm', '--json');
  expect(status, stdout + stderr).toBe(0);
  expect(JSON.parse(stdout).model).toBe(`${provider}/real`);
  const message = await repo.git('log', '-1', '--format=%B');
  console.log(`${provider}: ${message}`);
  expect(message).toMatch(/greet|hello/i);
  expect(message).not.toMatch(/commit.message|<\||```/i);
  expect(await repo.status()).toBe('');
});

test.for(PROVIDERS)("%s's own refusal of a long prompt makes the prompt shorter", async (provider, { repo }) => {
  await useModel(repo, provider);
  repo.write({ 'numbers.py': 'print(1234567890, 1234567890)\n'.repeat(1000) });
  const run = repo.start('git', ['llm-message']);
  await expect.poll(() => run.output.stderr).toContain('The prompt is too long');
});

test('a model that Ollama lacks is named', async ({ repo }) => {
  await useModel(repo, 'ollama', 'absent');
  repo.write({ 'a.py': 'run()\n' });
  expect((await repo.json('commit-llm')).error.code).toBe('model_unknown');
});
