import { expect, test } from '../../support/sandbox.ts';
import { addWorktree, childrenOf, lines, mapRows, rowsOf } from '../worktrees.ts';

test('a row has the documented fields, and none that does not apply', async ({ repo }) => {
  await repo.commit('Add files', { 'a.txt': lines(), 'b.txt': 'b\n', 'c.txt': 'c\n' });
  const feature = await addWorktree(repo, 'feature');
  const sha = await feature.commit('Add d\n\nA body.', { 'd.txt': '1\n2\n3\n' });
  await feature.git('mv', 'b.txt', 'moved.txt');
  await feature.run('rm', ['c.txt']);
  feature.write({ 'a.txt': lines({ 3: 'edited' }), 'new.txt': 'new\n' });

  const rows = await rowsOf(feature);
  expect(rows.feature).toEqual({
    branch: 'feature',
    path: feature.path,
    kind: 'worktree',
    is_main: false,
    is_current: true,
    is_previous: false,
    commit: { sha, short_sha: sha.slice(0, 7), message: 'Add d', timestamp: expect.any(Number) },
    working_tree: {
      staged: true,
      modified: true,
      untracked: true,
      renamed: true,
      deleted: true,
      diff: { added: 1, deleted: 2 },
    },
    main: { ahead: 1, behind: 0 },
    main_state: 'ahead',
    base: { branch: 'main', ahead: 1, behind: 0 },
    worktree: { detached: false },
    managed: false,
    mode: 'feature',
    symbols: '+!?↑',
    statusline: expect.stringContaining('\x1b['),
  });
  expect(rows.main).toMatchObject({ is_main: true, is_current: false, main_state: 'is_main', symbols: '^' });
  expect(JSON.parse(await feature.git('worktree-list', '--format=json'))).toEqual(Object.values(rows));
  expect((await rowsOf(repo, '--full')).feature.main.diff).toEqual({ added: 3, deleted: 0 });
});

test('each relation to the default branch has its own state', async ({ repo }) => {
  const start = async (name, files) => (await addWorktree(repo, name)).commit(name, files);
  await addWorktree(repo, 'ancestor');
  (await addWorktree(repo, 'behind')).write({ 'draft.txt': 'draft' });
  await start('diverged', { 'own.txt': 'own' });
  await start('clash', { 'README.md': 'clash' });
  await start('squashed', { 'squashed.txt': 'squashed' });
  await start('overtaken', { 'overtaken.txt': 'one' });
  await start('hollow', {});
  await start('picked', { 'picked.txt': 'one\n' });
  await repo.at('../trees/picked').commit('Again', { 'picked.txt': 'one\ntwo\n' });
  await repo.git('cherry-pick', '-x', 'main..picked');
  await repo.commit('Rewrite', { 'picked.txt': 'rewritten\n' });
  await repo.commit('Squash', { 'overtaken.txt': 'one' });
  await repo.commit('Move on', { 'README.md': 'main', 'squashed.txt': 'squashed', 'overtaken.txt': 'two' });
  await start('twin', {});
  await addWorktree(repo, 'empty');
  (await addWorktree(repo, 'dirty')).write({ 'draft.txt': 'draft' });

  const expected = {
    main: 'is_main',
    ancestor: 'integrated ancestor',
    behind: 'behind',
    diverged: 'diverged',
    clash: 'would_conflict',
    squashed: 'integrated merge_adds_nothing',
    overtaken: 'integrated patch-id-match',
    picked: 'integrated patch-id-match',
    hollow: 'integrated no_added_changes',
    twin: 'integrated trees_match',
    empty: 'empty',
    dirty: 'same_commit',
  };
  for (const _ of ['cold', 'cached']) {
    const states = mapRows(await rowsOf(repo), (row) => `${row.main_state} ${row.integration_reason ?? ''}`.trim());
    expect(states).toEqual(expected);
  }
});

test("the counts of one walk are git's own, through merges in both directions", async ({ repo }) => {
  const [a, b] = [await addWorktree(repo, 'a'), await addWorktree(repo, 'b')];
  for (const round of [1, 2]) {
    for (const [name, tree] of Object.entries({ a, b, repo })) await tree.commit(name, { [name]: `${round}` });
    await a.git('merge', '-q', '--no-edit', 'main');
    await (round === 1 ? repo : b).git('merge', '-q', '--no-edit', round === 1 ? 'b' : 'a~1');
  }
  const rows = await rowsOf(repo);
  for (const name of ['a', 'b']) {
    const [ahead, behind] = (await repo.git('rev-list', '--left-right', '--count', `${name}...main`, '--')).split('\t');
    expect(rows[name].main).toEqual({ ahead: Number(ahead), behind: Number(behind) });
  }
});

test('--branches and --remotes add rows, and a branch is measured against its upstream', async ({ repo, sandbox }) => {
  const { other } = await sandbox.remoteFor(repo);
  await other.commit('Theirs', { 'theirs.txt': 'theirs' });
  await other.git('push', '-q', 'origin', 'main', 'main:shared');
  await repo.git('fetch', '-q');
  await repo.git('branch', 'parked');
  await repo.commit('Ours');

  expect(Object.keys(await rowsOf(repo))).toEqual(['main']);
  const rows = await rowsOf(repo, '--branches', '--remotes');
  expect(Object.keys(rows)).toEqual(['main', 'parked', 'origin/shared']);
  expect(rows.main).toMatchObject({ remote: { name: 'origin', branch: 'main', ahead: 1, behind: 1 }, symbols: '^⇅' });
  expect(rows.parked).toMatchObject({ kind: 'branch', worktree: { state: 'no_worktree' }, main_state: 'integrated' });
  expect(rows.parked).not.toHaveProperty('path');
});

test('a paused rebase keeps its branch, and detached and locked worktrees say so', async ({ repo }) => {
  const paused = await addWorktree(repo, 'paused');
  await paused.commit('Ours', { 'README.md': 'ours' });
  await repo.commit('Theirs', { 'README.md': 'theirs' });
  await paused.attempt('rebase', 'main');
  const loose = await addWorktree(repo, 'loose');
  await loose.git('switch', '-q', '--detach');
  await repo.git('worktree', 'lock', '--reason', 'on a stick', loose.path);

  const rows = await rowsOf(repo);
  expect(rows.paused.operation_state).toBe('conflicts');
  expect(rows[loose.path]).toMatchObject({
    branch: null,
    worktree: { detached: true, state: 'locked', reason: 'on a stick' },
  });
  await paused.git('checkout', 'HEAD', '--', 'README.md');
  const { operation_state, main_state } = (await rowsOf(repo)).paused;
  expect(operation_state).toBe('rebase');
  expect(['empty', 'integrated']).not.toContain(main_state);
});

test('--full names the worktrees that each one conflicts with', async ({ repo }) => {
  for (const name of ['a', 'b']) (await addWorktree(repo, name)).write({ 'README.md': name });
  expect(mapRows(await rowsOf(repo, '--full'), (row) => row.conflicts_with)).toEqual({
    main: [],
    a: [{ branch: 'b', files: ['README.md'] }],
    b: [{ branch: 'a', files: ['README.md'] }],
  });
});

test('a second list asks git only for each status, and --paths not even for that', async ({ repo }) => {
  const feature = await addWorktree(repo, 'feature');
  await feature.commit('Edit', { 'README.md': 'feature\n' });
  await repo.commit('Edit', { 'README.md': 'main\n' });
  feature.write({ 'README.md': 'one\n' });
  await repo.git('worktree-list');

  expect(await childrenOf(repo, 'worktree-list')).toEqual(['status', 'status']);
  expect(await childrenOf(repo, 'worktree-list', '--paths')).toEqual([]);
  expect(await repo.git('worktree-list', '--paths')).toBe(`${repo.path}\n${feature.path}`);
  feature.write({ 'README.md': 'one\ntwo\n' });
  expect((await rowsOf(repo)).feature.working_tree.diff).toEqual({ added: 2, deleted: 1 });
  feature.write({ 'new.txt': 'new\n' });
  await feature.git('add', '--intent-to-add', 'new.txt');
  expect((await rowsOf(repo)).feature.working_tree.diff).toEqual({ added: 3, deleted: 1 });
});

test('more old, conflicting branches take no more child processes, though each edits as many lines', async ({
  repo,
}) => {
  await repo.commit('Add lines', { 'README.md': lines() });
  const counts = [];
  for (const names of [
    ['a', 'b'],
    ['c', 'd', 'e'],
  ]) {
    for (const name of names) {
      await repo.git('switch', '-q', '-c', name);
      await repo.commit(name, { 'README.md': lines({ 1: name }) });
      await repo.git('switch', '-q', 'main');
    }
    await repo.commit('Move on', { 'README.md': lines({ 1: `${names}` }) });
    counts.push((await childrenOf(repo, 'worktree-list', '--branches')).length);
  }
  expect(counts[1]).toBeLessThanOrEqual(counts[0]);
  expect((await rowsOf(repo, '--branches')).d.main_state).toBe('would_conflict');
});

test('--all-repos covers each repository that we were used in, from anywhere', async ({ repo, sandbox }) => {
  const [second, former] = [await sandbox.repository('second'), await sandbox.repository('former')];
  await sandbox.repository('unused');
  for (const each of [repo, second, former]) await each.git('default-branch');
  await former.run('rm', ['-rf', '.git']);

  const rows = await sandbox.home.json('worktree-list', '--all-repos');
  expect(rows.map((row) => [row.repo, row.is_current])).toEqual([
    [repo.path, false],
    [second.path, false],
  ]);
  const table = await second.git('worktree-list', '--all-repos');
  expect(table).toMatch(/^Repo .*\nsecond +@ main .*\nrepo +\^ main /);
  expect(table).toContain(repo.path);
});

test('a narrow table drops its least useful columns, and wide characters stay aligned', async ({ repo }) => {
  await (await addWorktree(repo, '機能')).commit('A long subject, \x1b[31mwith an escape in it', { 'a.txt': 'a' });
  const table = async (COLUMNS) => (await repo.run('git', ['worktree-list'], { env: { COLUMNS } })).stdout;

  expect(await table(undefined)).toMatch(/Path.*\n.*\n.*A long subject, with an escape in it\n$/);
  expect(await table('26')).toBe('  Branch  Status  Commits\n@ main    ^\n  機能    ↑       ↑1\n');
});

test.for([['--format=xml'], ['--paths', '--full'], ['main']])('%s is wrong usage', async (args, { repo }) => {
  expect(await repo.attempt('worktree-list', ...args)).toMatchObject({ status: 2, stdout: '' });
});
