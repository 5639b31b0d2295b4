import { readdirSync } from 'node:fs';
import { expect, remote, test } from './support.ts';

test('a bare clone fetches, pulls and pushes, and has no stale local branches', async ({ sandbox, empty }) => {
  const { source, url } = await remote(sandbox, 'api');
  await source.git('push', '-q', 'origin', 'HEAD:refs/heads/other');

  const main = empty.at(await empty.git('worktree-clone', url));

  expect(main.path).toBe(empty.at('api/main').path);
  expect(readdirSync(empty.at('api').path)).toEqual(['.bare', '.git', 'main']);
  expect(await empty.at('api').git('rev-parse', '--is-bare-repository')).toBe('true');
  expect(await main.git('branch', '--format=%(refname:short) %(upstream:short)')).toBe('main origin/main');
  await source.commit('Theirs');
  await source.git('push', '-q', 'origin', 'HEAD', 'HEAD:refs/heads/later');
  await main.git('pull', '-q');
  await main.commit('Ours');
  await main.git('push', '-q');
  expect(await main.subjects('origin/later')).toEqual(['Theirs', 'Add readme']);
  expect(await main.at(url).subjects()).toEqual(['Ours', 'Theirs', 'Add readme']);
});

test('a shallow clone of another branch still knows every branch', async ({ sandbox, empty }) => {
  const { source, url } = await remote(sandbox, 'api');
  await source.commit('Next');
  await source.git('push', '-q', 'origin', 'HEAD:refs/heads/release/2');
  const cloned = await empty.json('worktree-clone', `file://${url}`, '.', '--depth', '1', '-b', 'release/2');
  expect(cloned).toEqual({ root: empty.path, branch: 'release/2', path: empty.at('release-2').path });
  expect(await empty.subjects('release/2')).toEqual(['Next']);
  expect(await empty.subjects('origin/main')).toEqual(['Add readme']);
});

test('an empty remote gets a worktree for its first commit', async ({ sandbox, empty }) => {
  const origin = await sandbox.emptyRepository('new.git', '--bare');
  const main = empty.at(await empty.git('worktree-clone', origin.path));
  await main.commit('First', { 'a.txt': 'a' });
  await main.git('push', '-q');
  expect(await origin.subjects('main')).toEqual(['First']);
});

test('a failed clone leaves nothing, and an occupied directory is kept', async ({ sandbox, empty }) => {
  const { source, url } = await remote(sandbox, 'api');
  await source.git('push', '-q', 'origin', 'HEAD:refs/tags/v1');
  const codeOf = async (...args) => (await empty.json('worktree-clone', ...args)).error.code;
  expect(await codeOf(`file://${url}-missing`)).toBe('git_failed');
  expect(await codeOf('../missing')).toBe('invalid_source');
  expect(await codeOf(url, '-b', 'v1')).toBe('detached_head');
  expect(readdirSync(empty.path)).toEqual([]);
  empty.write({ 'api/notes.txt': 'mine' });
  expect(await codeOf(url)).toBe('directory_not_empty');
  expect(readdirSync(empty.at('api').path)).toEqual(['notes.txt']);
});

test('the whole loop works in a bare clone, from its top', async ({ sandbox, empty }) => {
  const { source, url } = await remote(sandbox, 'api');
  await source.git('push', '-q', 'origin', 'HEAD:refs/heads/theirs');
  await empty.git('worktree-clone', url, '.');
  expect(await empty.git('worktree-switch', 'theirs')).toBe(empty.at('theirs').path);
  const topic = await empty.worktree('fix/topic');
  expect(topic.path).toBe(empty.at('fix-topic').path);
  topic.write({ 'fix.txt': 'fixed\n' });
  expect(await empty.git('worktree-list')).toContain('fix/topic');

  expect(await topic.git('worktree-merge', '--push', '-m', 'Fix it')).toBe(empty.at('main').path);
  expect([empty.read('main/fix.txt'), topic.has()]).toEqual(['fixed\n', false]);
  expect(await empty.at(url).subjects()).toEqual(['Fix it', 'Add readme']);
});
