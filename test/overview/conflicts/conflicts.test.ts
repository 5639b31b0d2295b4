import { readdirSync } from 'node:fs';
import { expect, test, whereIs } from '../../support/sandbox.ts';
import { addWorktree, childrenOf, gitFiles, lines } from '../worktrees.ts';

test('committed, uncommitted and untracked work all count, and distant edits to one file do not', async ({ repo }) => {
  await repo.commit('Add app', { 'app.txt': lines() });
  await (await addWorktree(repo, 'committed')).commit('Edit', { 'app.txt': lines({ 2: 'one' }) });
  (await addWorktree(repo, 'dirty')).write({ 'app.txt': lines({ 2: 'two' }), 'new dir/é.txt': 'two\n' });
  (await addWorktree(repo, 'distant')).write({ 'app.txt': lines({ 28: 'three' }) });
  (await addWorktree(repo, 'untracked')).write({ 'new dir/é.txt': 'four\n' });
  await addWorktree(repo, 'idle');

  expect(await repo.json('worktree-conflicts')).toEqual({
    conflicts: [
      { a: 'committed', b: 'dirty', files: ['app.txt'] },
      { a: 'dirty', b: 'untracked', files: ['new dir/é.txt'] },
    ],
    order: ['distant', 'committed', 'untracked', 'dirty'],
  });
  expect(await repo.git('worktree-conflicts')).toContain('committed ✗ dirty  1 file\n  app.txt\n');
});

test('no object, index or temporary file is left to hold uncommitted work', async ({ repo, sandbox }) => {
  await repo.git('config', 'core.splitIndex', 'true');
  for (const name of ['a', 'b']) (await addWorktree(repo, name)).write({ '.env': `SECRET=${name}\n` });
  const before = gitFiles(repo);

  expect((await repo.json('worktree-conflicts')).conflicts).toEqual([{ a: 'a', b: 'b', files: ['.env'] }]);
  expect(gitFiles(repo)).toEqual(before);
  expect(readdirSync(sandbox.env.TMPDIR)).toEqual([]);
});

test('a conflict with the default branch is not blamed on those who started later', async ({ repo }) => {
  await repo.commit('Add files', { 'app.txt': lines(), 'shared.txt': lines() });
  await (await addWorktree(repo, 'old')).commit('Edit', { 'app.txt': 'old\n', 'shared.txt': lines({ 1: 'old' }) });
  await repo.commit('Move on', { 'app.txt': 'main\n' });
  await (await addWorktree(repo, 'young')).commit('Edit', { 'shared.txt': lines({ 30: 'young' }) });

  expect(await repo.json('worktree-conflicts')).toEqual({
    conflicts: [{ a: 'main', b: 'old', files: ['app.txt'] }],
    order: ['young', 'old'],
  });
});

test('a rename is followed, a file meets a directory, and a detached worktree goes by its path', async ({ repo }) => {
  await repo.commit('Add app', { 'app.txt': lines() });
  const renamer = await addWorktree(repo, 'renamer');
  await renamer.run('mv', ['app.txt', 'moved.txt']);
  renamer.write({ docs: 'a file\n' });
  const editor = await addWorktree(repo, 'editor');
  await editor.git('switch', '-q', '--detach');
  editor.write({ 'app.txt': lines({ 5: 'edited' }), 'docs/page.md': 'a page\n' });

  expect((await repo.json('worktree-conflicts')).conflicts).toEqual([
    { a: editor.path, b: 'renamer', files: ['docs'] },
  ]);
});

test('a file that is added to a directory meets a move of that directory, committed or not', async ({ repo }) => {
  await repo.commit('Add library', { 'lib/old.txt': lines() });
  (await addWorktree(repo, 'adder')).write({ 'lib/new.txt': 'new\n' });
  const mover = await addWorktree(repo, 'mover');
  await mover.run('mv', ['lib', 'src']);
  const expected = [{ a: 'adder', b: 'mover', files: ['src/new.txt'] }];

  expect((await repo.json('worktree-conflicts')).conflicts).toEqual(expected);
  await mover.commit('Move');
  expect((await repo.json('worktree-conflicts')).conflicts).toEqual(expected);
});

test('a merge names the worktrees that it has just put in conflict, and no others', async ({ repo }) => {
  await repo.commit('Add app', { 'app.txt': lines() });
  (await addWorktree(repo, 'already')).write({ 'README.md': 'already\n', 'app.txt': lines({ 2: 'already' }) });
  await repo.commit('Move on', { 'README.md': 'main\n' });
  await (await addWorktree(repo, 'first')).commit('Edit', { 'app.txt': lines({ 2: 'first' }) });
  (await addWorktree(repo, 'second')).write({ 'app.txt': lines({ 2: 'second' }) });
  (await addWorktree(repo, 'distant')).write({ 'app.txt': lines({ 28: 'distant' }) });

  const { stderr } = await repo.attempt('worktree-merge', 'first');
  expect(stderr).toMatch(/second.*app\.txt/);
  expect(stderr).not.toMatch(/already|distant/);
});

test('a branch that was squashed into the default one conflicts with nothing', async ({ repo }) => {
  await (await addWorktree(repo, 'landed')).commit('Edit', { 'README.md': 'landed\n' });
  await repo.commit('Squash', { 'README.md': 'landed\n' });
  await repo.commit('Edit again', { 'README.md': 'later\n' });
  expect(await repo.json('worktree-conflicts')).toEqual({ conflicts: [], order: [] });
});

test('worktrees that share no path are never merged', async ({ repo }) => {
  for (const name of ['a', 'b', 'c']) (await addWorktree(repo, name)).write({ [`src/${name}`]: name });
  const children = await childrenOf(repo, 'worktree-conflicts');
  expect(children).toContain('status');
  expect(children.filter((name) => name === 'merge-tree' || name === 'add')).toEqual([]);
});

test('a broken or unrelated worktree is named, and the rest are still compared', async ({ repo }) => {
  for (const name of ['a', 'b', 'broken']) (await addWorktree(repo, name)).write({ 'README.md': name });
  repo.write({ '.git/worktrees/broken/index': 'garbage' });
  const pages = await addWorktree(repo, 'start');
  await pages.git('switch', '-q', '--orphan', 'pages');
  await pages.commit('Start afresh', { 'README.md': 'pages\n' });

  const { conflicts, skipped } = await repo.json('worktree-conflicts');
  expect(conflicts).toEqual([{ a: 'a', b: 'b', files: ['README.md'] }]);
  expect(skipped).toEqual(['broken', 'pages']);
});

test('a git that cannot merge in batches gives the same answer', async ({ repo, sandbox }) => {
  for (const name of ['a', 'b']) (await addWorktree(repo, name)).write({ 'README.md': name });
  sandbox.program('git', `case "$*" in *"merge-tree --stdin"*) exit 129;; esac; exec ${whereIs('git')} "$@"`);
  const { stdout } = await repo.run('git-worktree-conflicts', ['--json']);
  expect(JSON.parse(stdout).conflicts).toEqual([{ a: 'a', b: 'b', files: ['README.md'] }]);
});

test('a merge names those whose uncommitted work it meets under another path', async ({ repo }) => {
  await repo.commit('Add app', { 'lib/app.txt': lines() });
  await (await addWorktree(repo, 'mover')).run('mv', ['lib', 'src']);
  (await addWorktree(repo, 'filer')).write({ docs: 'a file\n' });
  (await addWorktree(repo, 'bystander')).write({ 'docs/other.md': 'Other\n' });
  await (await addWorktree(repo, 'lander')).commit('Add more', { 'lib/new.txt': 'new\n', 'docs/[a].md': 'Guide\n' });
  const { conflicts } = await repo.json('worktree-merge', 'lander');
  expect(conflicts.map(({ branch }) => branch)).toEqual(['filer', 'mover']);
});
