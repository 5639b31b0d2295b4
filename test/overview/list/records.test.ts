import { createServer } from 'node:net';
import { expect, test } from '../../support/sandbox.ts';
import { addWorktree, mapRows, rowsOf } from '../worktrees.ts';

test('stacked branches form a tree, and each is measured against its own base', async ({ repo }) => {
  await (await repo.worktree('parent')).commit('One', { 'one.txt': '1' });
  await (await repo.worktree('child', '--base', 'parent')).commit('Two', { 'two.txt': '2' });
  await repo.worktree('a-grandchild', '--base', 'child');
  await repo.worktree('sibling', '--base', 'parent');
  await repo.worktree('zed');

  const names = (await repo.git('worktree-list')).split('\n').map((line) => line.slice(0, 18).trimEnd());
  expect(names.slice(1)).toEqual(['@ main', '  parent', '  ├ child', '  │ └ a-grandchild', '  └ sibling', '  zed']);
  expect((await rowsOf(repo)).child).toMatchObject({ main: { ahead: 2 }, base: { branch: 'parent', ahead: 1 } });
  expect((await repo.json('worktree-conflicts')).order).toEqual(['parent', 'child', 'a-grandchild', 'sibling']);
});

test('the worktree that the user left is the previous one', async ({ repo }) => {
  await (await repo.worktree('left')).git('worktree-switch', 'main');
  expect(mapRows(await rowsOf(repo), (row) => row.is_previous)).toEqual({ main: false, left: true });
});

test('what was set shows in the list, the page and --get', async ({ repo }) => {
  const purpose = { mode: 'experiment', description: 'Try 機能', ticket: 'SHOP-1', exit: 'It is faster' };
  const tree = await repo.worktree('idea', ...Object.entries(purpose).flatMap(([key, value]) => [`--${key}`, value]));
  await tree.git('worktree-set', 'marker=🚧', 'vars.db=two\nlines');

  expect((await rowsOf(repo)).idea).toMatchObject({ ...purpose, marker: '🚧', managed: true, symbols: '_' });
  expect(await repo.git('worktree-list')).toContain('🚧 experiment SHOP-1 Try 機能');
  expect(await tree.git('worktree-status')).toMatch(/Done when +It is faster\n.*vars\.db +two lines/s);
  expect(await tree.git('worktree-status', '--get', 'vars.db')).toBe('two\nlines');
  expect(await tree.git('worktree-status', '--line')).toBe('🚧 idea _');
});

test("another tool's context file is read, and a broken one is a warning", async ({ repo }) => {
  const context = '\ufeff{"mode": "review",\r\n"description": "Read it"}\r\n';
  (await addWorktree(repo, 'theirs')).write({ '.ai-context.json': Buffer.from(context, 'utf16le') });
  (await addWorktree(repo, 'broken')).write({ '.ai-context.json': '{\n"mode": review}' });

  const { status, stdout, stderr } = await repo.attempt('worktree-list');
  expect(status).toBe(0);
  expect(stdout).toMatch(/theirs .* no record +review Read it/);
  expect(stderr).toContain('broken/.ai-context.json:2');
});

test('records and worktrees that have lost each other are flagged', async ({ repo }) => {
  const [deleted, pruned, switched] = [
    await repo.worktree('deleted'),
    await repo.worktree('pruned'),
    await repo.worktree('switched'),
  ];
  await repo.worktree('removed');
  await repo.git('worktree-remove', 'removed');
  await repo.git('worktree', 'remove', pruned.path);
  await repo.run('rm', ['-r', deleted.path]);
  await switched.git('switch', '-q', '-c', 'other');
  await addWorktree(repo, 'plain');

  expect(mapRows(await rowsOf(repo), (row) => [row.managed, row.worktree.state])).toEqual({
    main: [false, undefined],
    deleted: [true, 'prunable'],
    pruned: [undefined, 'no_worktree'],
    other: [false, 'branch_worktree_mismatch'],
    plain: [false, undefined],
  });
  expect((await repo.attempt('worktree-list')).stderr).toContain('No directory for deleted, pruned');
  expect(await repo.git('worktree-status', 'pruned')).toContain(`${pruned.path} is gone`);
});

test("the project's dev server, resources and hooks show on their rows", async ({ repo }) => {
  const server = createServer().unref();
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const { port } = server.address();
  await repo.commit('Configure', {
    '.config/worktree.toml': `post-start = "echo oops; exit 1"
      list.url = "http://localhost:{{ vars.port }}/{{ branch }}"
      [resources.database]
      exclusive = true
      inquire = '''echo '{"status": "owned", "owner": "{{ repo_path }}/.worktrees/web"}' '''`,
  });
  await repo.git('worktree-trust', '--yes');
  const web = await repo.worktree('web');
  await web.git('worktree-set', `vars.port=${port}`);

  await expect.poll(async () => (await rowsOf(repo)).web.setup).toBe('failed');
  const rows = await rowsOf(repo);
  expect(rows.web).toMatchObject({ url: `http://localhost:${port}/web`, url_active: true, resources: ['database'] });
  expect([rows.main.url, rows.main.resources]).toEqual([undefined, undefined]);
  expect(repo.read((await web.json('worktree-status')).hook_logs[0].path)).toContain('oops');
  await new Promise((closed) => server.close(closed));
  expect((await rowsOf(repo)).web.url_active).toBe(false);
});

test('a broken project file costs only its own columns', async ({ repo }) => {
  repo.write({ '.config/worktree.toml': '[list' });
  expect(await repo.attempt('worktree-list')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('@ main'),
    stderr: expect.stringContaining('worktree.toml:1'),
  });
});

test('summaries are asked for only when switched on, and once for each diff', async ({ repo, sandbox }) => {
  sandbox.program('model', 'cat >/dev/null; echo >>"$HOME/calls"; echo "Add a greeting"');
  await repo.git('config', 'worktree-llm.model', '!model');
  const feature = await addWorktree(repo, 'feature');
  await feature.commit('Greet', { 'hello.txt': 'hello\n' });
  expect((await rowsOf(repo, '--full')).feature).not.toHaveProperty('summary');

  await repo.git('config', 'worktree-llm.summaries', 'true');
  expect((await rowsOf(repo)).feature).not.toHaveProperty('summary');
  expect((await rowsOf(repo, '--full')).feature.summary).toBe('Add a greeting');
  await feature.git('commit', '-q', '--amend', '-m', 'Reworded');
  expect(await feature.git('worktree-status', '--get', 'summary')).toBe('Add a greeting');
  expect(sandbox.home.read('calls')).toBe('\n');

  sandbox.program('model', 'echo out of credit >&2; exit 1');
  await feature.commit('More', { 'hello.txt': 'more\n' });
  expect(await repo.attempt('worktree-list', '--full')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('out of credit'),
  });
});
