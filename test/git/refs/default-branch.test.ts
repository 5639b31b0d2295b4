import { expect, test } from '../../support/sandbox.ts';

test.for(['trunk', 'develop', 'production'])(
  '%s is the default even while another branch is out',
  async (name, { sandbox }) => {
    const repo = await sandbox.emptyRepository('repo', '-b', name);
    expect(await repo.git('default-branch')).toBe(name);
    await repo.commit('Start');
    await repo.git('switch', '-qc', 'feature');
    expect(await repo.json('default-branch')).toEqual({ branch: name });
  },
);

test("the remote's HEAD wins, unless it names a branch that is gone", async ({ repo, sandbox }) => {
  await sandbox.remoteFor(repo);
  await repo.git('push', '-q', 'origin', 'main:stable');
  await repo.git('remote', 'set-head', 'origin', 'stable');
  await repo.git('pack-refs', '--all');
  expect(await repo.git('default-branch')).toBe('stable');
  await repo.git('update-ref', '-d', 'refs/remotes/origin/stable');
  expect(await repo.git('default-branch')).toBe('main');
});

test('outside a repository there is one error with the next step', async ({ sandbox }) => {
  const { error } = await sandbox.home.json('default-branch');
  expect(error).toMatchObject({ code: 'not_a_repository', hint: expect.stringContaining('git init') });
});

test('an old git is refused by name', async ({ repo, sandbox }) => {
  sandbox.program('git', 'echo git version 2.9.5');
  const { status, stderr } = await repo.run('git-default-branch', []);
  expect({ status, stderr }).toEqual({ status: 1, stderr: '✗ git 2.9.5 is too old\n→ Install git 2.38 or newer\n' });
});
