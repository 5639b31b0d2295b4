import { expect, test } from '../../support/sandbox.ts';

test('--all-repos is one log of every known repository, newest first', async ({ repo, sandbox }) => {
  const other = await sandbox.repository('other');
  for (const [place, branch] of [
    [repo, 'a'],
    [other, 'b'],
    [repo, 'c'],
  ])
    await place.worktree(branch);
  const { operations } = await sandbox.home.json('worktree-log', '--all-repos', '--max-count', '2');
  expect(operations).toMatchObject([
    { repo: repo.path, branches: ['c'] },
    { repo: other.path, branches: ['b'] },
  ]);
  expect(await repo.git('worktree-log', '--all-repos', 'b')).toMatch(/^other .* create +b$/);
});

test('a name that never was a branch gets a hint, and a branch with no operations gets none', async ({ repo }) => {
  await repo.worktree('login');
  await repo.git('worktree-remove', '--delete-branch', 'login');
  await repo.git('branch', 'plain');
  const { status, stdout, stderr } = await repo.attempt('worktree-log', 'logni', '--json');
  expect([status, JSON.parse(stdout).operations]).toEqual([0, []]);
  expect(stderr).toMatch(/There is no branch logni.*Did you mean login\?/);
  for (const args of [['plain'], ['login', '--since', '2999-01-01']])
    expect((await repo.attempt('worktree-log', ...args)).stderr).toMatch(/No operations\s*$/);
});
