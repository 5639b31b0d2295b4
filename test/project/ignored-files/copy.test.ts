import { execFileSync } from 'node:child_process';
import { chmodSync, lstatSync, mkdirSync, readdirSync, readlinkSync, symlinkSync, utimesSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, test } from '../../support/sandbox.ts';
import { configure, PROJECT, plainWorktree } from '../support.ts';

test('ignored files are copied with their links, modes and times', async ({ repo }) => {
  await repo.commit('Ignore', { '.gitignore': 'deps/\n*.log\n' });
  repo.write({ 'deps/private/key': 'k', 'src/a b\n.log': 'log', 'src/untracked.ts': '' });
  repo.write({ 'deps/run': '#!/bin/sh' }, 0o755);
  mkdirSync(repo.at('deps/empty').path);
  chmodSync(repo.at('deps/private').path, 0o700);
  utimesSync(repo.at('deps/run').path, 1e9, 1e9);
  for (const [name, target] of Object.entries({ near: 'run', dangling: 'none', far: '../../shared' }))
    symlinkSync(target, repo.at('deps', name).path);
  const other = await plainWorktree(repo, 'nested/other');

  const excluded = repo.read('.git/info/exclude');
  expect(await other.git('worktree-copy', '--dry-run')).toBe('deps/\nsrc/a b\n.log');
  expect(other.has('deps')).toBe(false);
  expect(await other.json('worktree-copy')).toMatchObject({ copied: 6, kept: 0, skipped: [] });
  const stats = (name) => lstatSync(other.at('deps', name).path);
  expect([stats('run').mode & 0o777, stats('run').mtimeMs, stats('private').mode & 0o777]).toEqual([
    0o755, 1e12, 0o700,
  ]);
  expect(['near', 'dangling', 'far'].map((name) => readlinkSync(other.at('deps', name).path))).toEqual([
    'run',
    'none',
    repo.at('../shared').path,
  ]);
  expect([other.has('deps/empty'), other.has('src/untracked.ts'), await other.status()]).toEqual([true, false, '']);
  expect(repo.read('.git/info/exclude')).toBe(excluded);
});

test('what is there is kept; --force saves and replaces it, but never a tracked file', async ({ repo }) => {
  await repo.commit('Ignore', { '.gitignore': '*.local\n' });
  const other = await plainWorktree(repo, 'other');
  repo.write({ 'a.local': 'theirs', 'b.local': 'theirs' });
  other.write({ 'a.local': 'mine', 'b.local': 'mine' });
  await other.git('add', '-f', 'b.local');
  expect(await other.json('worktree-copy')).toMatchObject({ copied: 0, kept: 2 });
  const { copied, kept, replaced } = await other.json('worktree-copy', '--force');
  expect([copied, kept, other.at(replaced).read('a.local')]).toEqual([1, 1, 'mine']);
  expect((await other.json('worktree-copy', '--force')).replaced).toBeUndefined();
  expect([other.read('a.local'), other.read('b.local')]).toEqual(['theirs', 'mine']);
  expect(await repo.json('worktree-copy')).toMatchObject({ copied: 0 });
});

test('--force saves a file that differs only in its contents, and leaves a pipe alone', async ({ repo }) => {
  await repo.commit('Ignore', { '.gitignore': '*.local\n' });
  const other = await plainWorktree(repo, 'other');
  repo.write({ 'a.local': 'PORT=1', 'pipe.local': '' });
  other.write({ 'a.local': 'PORT=2' });
  for (const worktree of [repo, other]) utimesSync(worktree.at('a.local').path, 1e9, 1e9);
  execFileSync('mkfifo', [other.at('pipe.local').path]);
  const { kept, replaced } = await other.json('worktree-copy', '--force');
  expect([kept, other.at(replaced).read('a.local')]).toEqual([1, 'PORT=2']);
});

test('nothing is written through a link, even with --force', async ({ repo, sandbox }) => {
  await repo.commit('Ignore', { '.gitignore': 'deps\n*.log\n' });
  repo.write({ 'deps/a': 'new', 'logs/deep/b.log': 'new', 'c.log': 'new' });
  const [other, outside] = [await plainWorktree(repo, 'other'), sandbox.root.at('outside')];
  outside.write({ c: 'old' });
  for (const name of ['deps', 'logs']) symlinkSync(outside.path, other.at(name).path);
  symlinkSync(outside.at('c').path, other.at('c.log').path);
  const { skipped } = await other.json('worktree-copy', '--force');
  expect(skipped.map(({ path }) => path)).toEqual(['deps', 'logs']);
  expect([readdirSync(outside.path), outside.read('c'), other.read('c.log')]).toEqual([['c'], 'old', 'new']);
});

test("worktrees, version control's folders, excluded paths and sockets are left out", async ({ repo }) => {
  const toml = '[step.copy-ignored]\nexclude = [".cache/"]';
  await repo.commit('Ignore', { '.gitignore': 'tmp/\n.jj/\n.ai-context.json\n', [PROJECT]: toml });
  repo.write({ 'tmp/keep': '', 'tmp/.cache/big': '', 'tmp/.hg/store': '', '.jj/repo': '', '.ai-context.json': '{}' });
  for (const name of ['a', 'b']) await repo.git('worktree', 'add', '-q', `tmp/${name}`);
  const server = createServer();
  await new Promise((done) => server.listen(repo.at('tmp/socket').path, done));
  const result = await repo
    .at('tmp/a')
    .json('worktree-copy')
    .finally(() => server.close());
  expect(result).toMatchObject({ copied: 1, entries: ['tmp/'], skipped: [{ path: 'tmp/socket' }] });
  expect(readdirSync(repo.at('tmp/a/tmp').path)).toEqual(['keep']);
});

test('a large tree needs only a few file handles', async ({ repo }) => {
  await repo.commit('Ignore', { '.gitignore': 'deps/\n' });
  repo.write(Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`deps/${index % 200}/${index}`, 'x'])));
  const other = await plainWorktree(repo, 'other');
  const { stdout } = await other.run('bash', ['-c', 'ulimit -n 64; git worktree-copy --json']);
  expect(JSON.parse(stdout)).toMatchObject({ copied: 1000, skipped: [] });
});

test('wt step copy-ignored copies what .worktreeinclude lists, or without one everything or nothing', async ({
  repo,
}) => {
  await configure(repo, '[aliases]\ncopy = "wt step copy-ignored {{ args }}"', { '.gitignore': '*.x\n' });
  repo.write({ 'a.x': '', 'b.x': '', '.worktreeinclude': 'a.x' });
  const other = await plainWorktree(repo, 'other');
  await other.git('worktree-run', 'copy');
  await repo.git('clean', '-qf', '.worktreeinclude');
  await other.git('worktree-run', 'copy', '--', '--require-include');
  expect([other.has('a.x'), other.has('b.x')]).toEqual([true, false]);
  await other.git('worktree-run', 'copy');
  expect(other.has('b.x')).toBe(true);
});
