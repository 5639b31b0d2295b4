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
