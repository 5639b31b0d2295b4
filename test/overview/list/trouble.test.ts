import { utimesSync } from 'node:fs';
import { expect, test, whereIs } from '../../support/sandbox.ts';
import { addWorktree, gitFiles, mapRows, rowsOf } from '../worktrees.ts';

test('a repository with no commits, and orphan branches, are ordinary rows', async ({ sandbox }) => {
  const repo = await sandbox.emptyRepository('fresh');
  repo.write({ 'a.txt': 'a\n' });
  await repo.git('add', 'a.txt');
  expect((await rowsOf(repo, '--full')).main).toMatchObject({ working_tree: { diff: { added: 1 } }, symbols: '+^' });
  expect(await repo.git('worktree-status')).toContain('none yet');

  await repo.commit('Start');
  const pages = await addWorktree(repo, 'start');
  await pages.git('switch', '-q', '--orphan', 'pages');
  expect((await rowsOf(repo)).pages.main_state).toBe('orphan');
  await pages.commit('Start afresh');
  expect((await rowsOf(repo, '--full')).pages).toMatchObject({ main_state: 'orphan', symbols: '∅' });
});

test('a repository with no sign of a default branch is still listed', async ({ sandbox }) => {
  const repo = await sandbox.emptyRepository('odd', '-b', 'odd');
  await repo.commit('Start');
  await repo.git('switch', '-q', '--detach');
  await repo.git('branch', '-m', 'odd', 'renamed');
  expect(await repo.json('worktree-list')).toMatchObject([{ branch: null, main_state: 'unknown' }]);
});

test('a broken worktree marks its own row only', async ({ repo }) => {
  for (const name of ['sound', 'bad-index', 'bad-commit', 'deleted']) await addWorktree(repo, name);
  await repo.git('worktree', 'add', '-q', 'nested');
  await repo.run('rm', ['-r', 'nested/.git', '../trees/deleted']);
  await repo.git('config', 'branch.sound.remote', 'origin');
  await repo.git('config', 'branch.sound.merge', 'refs/heads/no-more');
  repo.write({
    '.git/worktrees/bad-index/index': 'garbage',
    '.git/refs/heads/bad-commit': `${'1'.repeat(40)}\n`,
    '.git/worktree-llm/previous.json': 'garbage',
    '.git/worktree-llm/cache/facts.json': 'garbage',
  });

  const rows = await rowsOf(repo, '--full');
  expect(mapRows(rows, (row) => [row.main_state, row.worktree.state, 'error' in row])).toEqual({
    main: ['is_main', undefined, false],
    sound: ['empty', undefined, false],
    'bad-index': ['unknown', undefined, true],
    'bad-commit': ['unknown', undefined, true],
    deleted: ['same_commit', 'prunable', false],
    nested: ['same_commit', 'prunable', false],
  });
  expect(rows.nested).not.toHaveProperty('working_tree');
  const { status, stdout, stderr } = await repo.attempt('worktree-list');
  expect(status).toBe(0);
  expect(stdout).toMatch(/deleted .* gone/);
  expect(stderr).toMatch(/bad-index: git status failed.*No directory for nested, deleted/s);
});

test('a shallow clone gives unknown, never merged, until it is deepened', async ({ repo, sandbox }) => {
  await (await addWorktree(repo, 'feature')).commit('Ours', { 'ours.txt': 'ours' });
  await repo.commit('Theirs', { 'theirs.txt': 'theirs' });
  await sandbox.root.git('clone', '-q', '--depth=1', '--no-single-branch', `file://${repo.path}`, 'shallow');
  const clone = sandbox.root.at('shallow');
  await clone.git('worktree', 'add', '-q', '../feature', 'feature');

  expect((await rowsOf(clone)).feature.main_state).toBe('unknown');
  expect((await clone.attempt('worktree-list')).stderr).toContain('git fetch --unshallow');
  await clone.git('fetch', '-q', '--unshallow');
  expect((await rowsOf(clone)).feature).toMatchObject({ main_state: 'diverged', main: { ahead: 1, behind: 1 } });
});

test('a merge that git fails to try is unknown, and is tried again next time', async ({ repo, sandbox }) => {
  await (await addWorktree(repo, 'feature')).commit('Ours', { 'ours.txt': 'ours' });
  await repo.commit('Theirs', { 'theirs.txt': 'theirs' });
  sandbox.program('git', `case "$*" in *merge-tree*) exit 1;; esac; exec ${whereIs('git')} "$@"`);
  const { stdout } = await repo.run('git-worktree-list', ['--json']);
  expect(JSON.parse(stdout)[1].main_state).toBe('unknown');

  await sandbox.bin.run('rm', ['git']);
  expect((await rowsOf(repo)).feature.main_state).toBe('diverged');
});

test("a file monitor's daemon that holds git's pipe does not hold up the list", async ({ repo, sandbox }) => {
  sandbox.program('monitor', 'touch "$HOME/asked"; sleep 600 >/dev/null & echo $! >>"$HOME/daemons"; exit 1');
  await repo.git('config', 'core.fsmonitor', sandbox.bin.at('monitor').path);
  expect((await rowsOf(repo)).main.working_tree.modified).toBe(false);
  expect(sandbox.home.has('asked')).toBe(true);
  for (const pid of sandbox.home.read('daemons').trim().split('\n')) process.kill(Number(pid));
});

test("looking changes nothing of git's, and does not wait for its locks", async ({ repo }) => {
  const feature = await addWorktree(repo, 'feature');
  await feature.commit('Ours', { 'ours.txt': 'ours' });
  await repo.commit('Theirs', { 'theirs.txt': 'theirs' });
  feature.write({ 'ours.txt': 'edited' });
  for (const tree of [repo, feature]) utimesSync(tree.at('README.md').path, 1, 1);
  repo.write({ '.git/index.lock': '' });
  const before = gitFiles(repo);

  expect(mapRows(await rowsOf(repo, '--full'), (row) => row.symbols)).toEqual({ main: '^', feature: '!↕' });
  await feature.git('worktree-status');
  await feature.git('worktree-status', '--line');
  expect(gitFiles(repo)).toEqual(before);
});

test('a pipe gets no colour, and one that closes early no error', async ({ repo }) => {
  expect(await repo.git('worktree-list')).not.toContain('\x1b');
  const { child, result } = repo.start('git', ['worktree-list']);
  child.stdout.destroy();
  expect(await result).toMatchObject({ status: 0, stderr: '' });
});

test('a bare repository lists its worktrees, with the default branch as the main one', async ({ repo, sandbox }) => {
  await sandbox.root.git('clone', '-q', '--bare', repo.path, 'bare.git');
  const bare = sandbox.root.at('bare.git');
  expect(await bare.json('worktree-list')).toEqual([]);
  await bare.git('worktree', 'add', '-q', '../alpha');
  await bare.git('worktree', 'add', '-q', '../main', 'main');
  expect(await bare.json('worktree-list')).toMatchObject([
    { branch: 'main', is_main: true },
    { branch: 'alpha', is_main: false, main_state: 'empty' },
  ]);
  expect(await bare.json('worktree-list', '--paths')).toEqual(
    ['main', 'alpha'].map((name) => bare.at('..', name).path),
  );
});
