import { readdirSync } from 'node:fs';
import { expect, test } from '../support/sandbox.ts';

test('a value may start with a dash, short flags join, and --no- turns a default off', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('One', { a: '1' });
  topic.write({ b: '1' });
  await topic.git('-c', 'worktree-llm.squash=true', 'worktree-merge', '--no-squash', '-dm', '--help is not asked for');
  expect([await repo.subjects(), await repo.git('branch')]).toEqual([
    ['--help is not asked for', 'One', 'Add readme'],
    '* main',
  ]);
});

test.for([
  [[], 'The <branch> is missing'],
  [['a', 'b'], 'no place for the argument "b"'],
  [['a', '--base'], '--base needs a value'],
  [['a', '--fetch=yes'], 'Did you mean --fetch?'],
  [['a', '--cary'], 'Did you mean --carry?'],
])('wrong usage %j exits 2 and says why', async ([args, reason], { repo }) => {
  expect(await repo.attempt('worktree-create', ...args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(reason),
  });
});

test('compiled code is kept, and a damaged copy is passed over', async ({ repo, sandbox }) => {
  delete sandbox.env.XDG_CACHE_HOME;
  await repo.git('default-branch');
  const cache = sandbox.home.at('.cache/git-worktree-llm/code');
  expect(readdirSync(cache.path)).toEqual(['default-branch']);
  cache.write({ 'default-branch': cache.read('default-branch').slice(0, 500) });
  expect(await repo.git('default-branch')).toBe('main');
});
