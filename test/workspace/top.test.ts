import { expect, test } from './support.ts';

/** Pastes the command at the end of a hint into a shell. */
const paste = (directory, hint) => directory.run('sh', ['-c', hint.replace(/^.*?(?=git (-C|worktree-))/, '')]);

test('at the top, the list and the log cover every repository', async ({ workspace }) => {
  await workspace.git('worktree-workspace', 'create', 'coupons');
  expect(await workspace.at('docs').git('worktree-list')).toMatch(/^api +\^ main.*^web +coupons/ms);
  expect(await workspace.git('worktree-log')).toMatch(/^web .*create +coupons\napi .*create +coupons$/);
  expect(await workspace.git('worktree-status', '--repo', 'web', '--get', 'path')).toMatch(/web\/main$/);
});

test('at the top, a command for one repository has a hint that works when pasted', async ({ workspace }) => {
  for (const command of [['worktree-llm', 'coupons'], ['worktree-status'], ['worktree-conflicts']]) {
    const { error } = await workspace.json(...command);
    expect(error.message).toContain('is a workspace');
    expect(await paste(workspace, error.hint)).toMatchObject({ status: 0 });
  }
  expect(workspace.has('repositories/web/worktrees/coupons')).toBe(true);
});

test("a repository's hint works from the top", async ({ workspace }) => {
  await workspace.git('worktree-workspace', 'create', 'coupons');
  await workspace.at('repositories/web/main').git('worktree', 'lock', '../worktrees/coupons');
  const { failures } = await workspace.json('worktree-workspace', 'remove', 'coupons');
  expect(await paste(workspace, failures[0].error.hint)).toMatchObject({ status: 0 });
  await workspace.git('worktree-workspace', 'remove', 'coupons');
});

test('the status has the recent commits of each worktree', async ({ workspace }) => {
  await workspace.git('worktree-workspace', 'create', 'coupons');
  await workspace.at('repositories/web/worktrees/coupons').commit('Add the form');
  const { worktrees } = await workspace.json('worktree-workspace', 'status');
  expect(worktrees.map(({ commits }) => commits.map(({ message }) => message))).toEqual([
    ['Add readme'],
    [],
    ['Add readme'],
    ['Add the form'],
  ]);
  expect(await workspace.git('worktree-workspace', 'status', 'coupons')).toMatch(
    /1 ahead of main\n {2}\w+ Add the form/,
  );
});

test('init makes the worktrees that the manifest lists, and add brings none back', async ({ workspace, sandbox }) => {
  const manifest = (worktrees) => `worktrees: [shared]
repositories:
  - ../remotes/api.git
  - url: ../remotes/web.git
    worktrees: ${worktrees}
`;
  const build = async (...args) =>
    (await workspace.json('worktree-workspace', ...args)).worktrees.map(({ name, branch }) => `${name} ${branch}`);
  workspace.write({ 'workspace.yaml': manifest('[{branch: form, base: shared, description: The form}]') });
  expect(await build('init')).toEqual(['api shared', 'web shared', 'web form']);
  expect(await workspace.at('repositories/web/worktrees/form').json('worktree-status')).toMatchObject({
    base: { branch: 'shared' },
    description: 'The form',
  });
  expect(await build('init')).toEqual([]);

  await workspace.git('worktree-workspace', 'remove', 'form');
  expect(await build('add', (await sandbox.repository('third')).path)).toEqual(['third shared']);
  for (const wrong of ['["pr:1"]', '[../out]', '[{base: main}]', 'form']) {
    workspace.write({ 'workspace.yaml': manifest(wrong) });
    expect((await workspace.json('worktree-workspace', 'init')).error.message).toContain('workspace.yaml:5');
  }
});
