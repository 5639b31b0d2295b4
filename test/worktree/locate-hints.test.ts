import { expect, test } from '../support/sandbox.ts';

test('a mistyped name is matched with worktrees before remote branches', async ({ repo, sandbox }) => {
  await sandbox.remoteFor(repo);
  await repo.git('push', '-q', 'origin', ...['fix/a', 'fix/b', 'fix/c'].map((name) => `main:refs/heads/${name}`));
  await repo.worktree('fix-the-trailing-slash');
  const hintFor = async (name) => (await repo.json('worktree-merge', name)).error.hint;

  expect(await hintFor('fix')).toContain('Did you mean fix-the-trailing-slash, fix/a');
  expect(await hintFor('fix/b')).toContain('run git worktree-switch fix/b');
});

test('a task that is typed as a name gets the command that starts it', async ({ repo }) => {
  const { error } = await repo.json('worktree-create', 'Fix the login bug');
  expect(error).toMatchObject({ code: 'invalid_name', hint: expect.stringContaining("-p 'Fix the login bug'") });
});
