import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { rowsOf } from '../worktrees.ts';

const COPIES = '.git/worktrees/topic/worktree-llm/checkout/index-copy';
const bytesOf = (repo, ...path) => readFileSync(repo.at(...path).path, 'latin1');

test('the untracked cache is kept in a copy of the index, and follows each change', async ({ repo, sandbox }) => {
  await repo.commit('Add a directory', { 'src/a.txt': 'a\n' });
  const topic = await repo.worktree('topic');
  repo.write({ '.git/hooks/post-index-change': '#!/bin/sh\ntouch "$HOME/hooked"\n' }, 0o755);
  const gitsOwn = () => [bytesOf(repo, '.git/worktrees/topic/index'), repo.read('.git/config')];
  const symbols = async () => (await rowsOf(repo)).topic.symbols;
  const before = gitsOwn();

  expect(await symbols()).toBe('_');
  topic.write({ 'src/new.txt': 'new\n', 'src/a.txt': 'b\n' });
  expect(await symbols()).toBe('!?–');
  expect(gitsOwn()).toEqual(before);
  expect(sandbox.home.has('hooked')).toBe(false);

  await topic.git('add', '-A');
  expect(await symbols()).toBe('+–');
  const copies = readdirSync(repo.at(COPIES).path);
  expect(copies.map((name) => bytesOf(repo, COPIES, name).includes('UNTR'))).toEqual([true]);
  repo.write({ [`${COPIES}/${copies[0]}`]: 'garbage' });
  expect(await symbols()).toBe('+–');
});

test('a user who has turned the untracked cache off gets none', async ({ repo }) => {
  await repo.git('config', 'core.untrackedCache', 'false');
  await repo.worktree('topic');
  expect((await rowsOf(repo)).topic.symbols).toBe('_');
  expect(repo.has(COPIES)).toBe(false);
});

test('a worktree that plain git made gets the cache once it is adopted', async ({ repo }) => {
  await repo.git('worktree', 'add', '-q', '../topic');
  await rowsOf(repo);
  expect(repo.has(COPIES)).toBe(false);
  await repo.git('worktree-set', '--branch', 'topic');
  await rowsOf(repo);
  expect(repo.has(COPIES)).toBe(true);
});
