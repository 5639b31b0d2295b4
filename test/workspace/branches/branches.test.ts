import { rmSync } from 'node:fs';
import { expect, test } from '../support.ts';

const NAMES = ['api', 'web'];
const main = (workspace, name) => workspace.at('repositories', name, 'main');
const task = (workspace, name) => workspace.at('repositories', name, 'worktrees/feature/pay');
const subjects = (workspace) => Promise.all(NAMES.map((name) => main(workspace, name).subjects()));
const MERGE = ['worktree-workspace', 'merge', 'feature/pay', '-m', 'Take payments'];

async function startTask(workspace) {
  const printed = await workspace.git('worktree-workspace', 'create', 'feature/pay');
  for (const name of NAMES) task(workspace, name).write({ 'pay.txt': `${name}\n` });
  return printed;
}

test('a task is created, shown and landed in every repository', async ({ sandbox, workspace }) => {
  expect((await startTask(workspace)).split('\n')).toEqual(NAMES.map((name) => task(workspace, name).path));
  await task(workspace, 'web').commit('Add the form');
  await main(workspace, 'web').commit('Meanwhile');
  expect((await workspace.git('worktree-workspace', 'status', '--commits', '0')).split('\n')).toEqual([
    'Repository  Branch       Files     Commits',
    'api         main         clean     even with origin/main',
    'api         feature/pay  1 change  even with main',
    'web         main         clean     1 ahead of origin/main',
    'web         feature/pay  clean     1 ahead of and 1 behind main',
  ]);
  expect((await workspace.run('git-worktree--helper', ['complete', 'git worktree-workspace merge '])).stdout).toBe(
    'feature/pay\t\n',
  );

  const merged = await task(workspace, 'api').json(...MERGE, '--push');

  expect(merged).toMatchObject({
    path: workspace.path,
    failures: [],
    repositories: NAMES.map((name) => ({ name, status: 'merged', removed: true })),
  });
  expect(await subjects(workspace)).toEqual([
    ['Take payments', 'Add readme'],
    ['Add the form', 'Meanwhile', 'Add readme'],
  ]);
  expect(await sandbox.root.at('remotes/api.git').subjects()).toEqual(['Take payments', 'Add readme']);
});

test('a conflict in one repository changes none, and the hint leads out of it', async ({ workspace }) => {
  await startTask(workspace);
  await main(workspace, 'web').commit('Theirs', { 'pay.txt': 'theirs\n' });
  const { status, stdout } = await workspace.attempt(...MERGE, '--json');
  expect(status).toBe(3);
  expect(JSON.parse(stdout)).toMatchObject({
    repositories: [],
    failures: [{ name: 'web', error: { files: ['pay.txt'] } }],
  });
  expect(await subjects(workspace)).toEqual([['Add readme'], ['Theirs', 'Add readme']]);
  for (const name of NAMES) expect(await task(workspace, name).status()).toBe('?? pay.txt');

  const web = task(workspace, 'web');
  await web.commit('Ours');
  await workspace.run('sh', ['-c', JSON.parse(stdout).failures[0].error.hint.replace(/^.*run /, '')]);
  web.write({ 'pay.txt': 'both\n' });
  await web.git('add', 'pay.txt');
  await web.git('worktree-sync', '--continue');
  await workspace.git(...MERGE);
  expect(NAMES.map((name) => main(workspace, name).read('pay.txt'))).toEqual(['api\n', 'both\n']);
});

test.for(NAMES)(
  'a failing pre-merge hook in %s lands none, and a second run lands all',
  async (name, { workspace }) => {
    await startTask(workspace);
    await main(workspace, name).git('config', 'worktree-llm.hook.pre-merge', 'test -f ~/mended');
    expect((await workspace.attempt(...MERGE)).status).toBe(1);
    expect(await subjects(workspace)).toEqual([['Add readme'], ['Add readme']]);

    workspace.sandbox.home.write({ mended: '' });
    await workspace.git(...MERGE);
    expect(await subjects(workspace)).toEqual(NAMES.map(() => ['Take payments', 'Add readme']));
  },
);

test('a refused push is reported with what has landed, and a second run lands the rest', async ({
  sandbox,
  workspace,
}) => {
  await startTask(workspace);
  const hook = sandbox.root.at('remotes/web.git/hooks/pre-receive').path;
  sandbox.root.write({ [hook]: '#!/bin/sh\nexit 1\n' }, 0o755);
  expect(await workspace.json(...MERGE, '--push')).toMatchObject({
    repositories: [{ name: 'api' }],
    failures: [{ name: 'web' }],
  });
  rmSync(hook);
  const { repositories } = await workspace.json(...MERGE, '--push');
  expect(repositories.map(({ status }) => status)).toEqual(['nothing_to_merge', 'merged']);
});

test('two tasks can merge at once', async ({ workspace }) => {
  const branches = ['one', 'two'];
  for (const branch of branches) {
    await workspace.git('worktree-workspace', 'create', branch);
    for (const name of NAMES) workspace.write({ [`repositories/${name}/worktrees/${branch}/${branch}.txt`]: branch });
  }
  await Promise.all(branches.map((branch) => workspace.git('worktree-workspace', 'merge', branch, '-m', branch)));
  const [api, web] = await subjects(workspace);
  expect([api.toSorted(), web]).toEqual([['Add readme', 'one', 'two'], api]);
});

test('remove spares uncommitted work unless forced, and can be undone', async ({ workspace }) => {
  await workspace.git('worktree-workspace', 'create', 'feature/pay');
  task(workspace, 'api').write({ 'pay.txt': 'mine\n' });
  const remove = (...flags) => workspace.json('worktree-workspace', 'remove', 'feature/pay', ...flags);
  expect(await remove()).toMatchObject({
    repositories: [{ name: 'web' }],
    failures: [{ name: 'api', error: { code: 'dirty' } }],
  });
  expect((await remove('--force', '--delete-branch')).failures).toEqual([]);
  expect((await remove()).error.code).toBe('unknown_branch');

  await main(workspace, 'api').git('worktree-undo');
  expect(task(workspace, 'api').read('pay.txt')).toBe('mine\n');
});

test('a missing clone stops a merge but not a create, and a bad name stops both', async ({ workspace }) => {
  rmSync(main(workspace, 'api').path, { recursive: true });
  const failures = [{ name: 'api', error: { code: 'not_cloned' } }];
  expect(await workspace.json('worktree-workspace', 'create', 'feature/pay')).toMatchObject({
    repositories: [{ name: 'web' }],
    failures,
  });
  expect(await workspace.json(...MERGE)).toMatchObject({ repositories: [], failures });
  expect((await workspace.json('worktree-workspace', 'create', '../../out')).error.code).toBe('invalid_name');
});
