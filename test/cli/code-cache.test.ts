import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from '../support/sandbox.ts';

test.for<[string, (bytes: Buffer) => Buffer]>([
  ['cut short', (bytes) => bytes.subarray(0, 500)],
  ['with a block of zeros', (bytes) => bytes.fill(0, 4096, 20_480)],
  ['with zeros to its end', (bytes) => bytes.fill(0, 4096)],
])('compiled code is kept, and a copy %s is passed over', async ([, damage], { repo, sandbox }) => {
  delete sandbox.env.XDG_CACHE_HOME;
  await repo.git('default-branch');
  const cache = sandbox.home.at('.cache/git-worktree-llm/code');
  expect(readdirSync(cache.path)).toEqual(['default-branch']);
  cache.write({ 'default-branch': damage(readFileSync(cache.at('default-branch').path)) });
  expect(await repo.git('default-branch')).toBe('main');
});
