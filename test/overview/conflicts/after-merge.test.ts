import { expect, test } from '../../support/sandbox.ts';
import { addWorktree, childrenOf } from '../worktrees.ts';

test('a merge names the worktrees whose committed, edited, deleted or new files now conflict', async ({ repo }) => {
  await repo.commit('Add a file', { 'src/a.txt': 'one\n' });
  await (await addWorktree(repo, 'committed')).commit('Edit', { 'src/a.txt': 'six\n' });
  (await addWorktree(repo, 'edited')).write({ 'src/a.txt': 'ten\n' });
  await (await addWorktree(repo, 'deleted')).run('rm', ['-r', 'src']);
  (await addWorktree(repo, 'new')).write({ 'b.txt': 'mine\n' });
  (await addWorktree(repo, 'unrelated')).write({ 'README.md': 'edited\n' });
  await (await repo.worktree('topic')).commit('Edit', { 'src/a.txt': 'two\n', 'b.txt': 'b\n' });

  expect((await repo.json('worktree-merge', 'topic')).conflicts).toEqual([
    { branch: 'committed', files: ['src/a.txt'] },
    { branch: 'deleted', files: ['src/a.txt'] },
    { branch: 'edited', files: ['src/a.txt'] },
    { branch: 'new', files: ['b.txt'] },
  ]);
});

test('a new file in a directory that the merge moved is a conflict too', async ({ repo }) => {
  await repo.commit('Add a file', { 'old/a.txt': 'one\n' });
  (await addWorktree(repo, 'other')).write({ 'old/b.txt': 'two\n' });
  await (await repo.worktree('topic')).git('mv', 'old', 'new');
  expect((await repo.json('worktree-merge', 'topic')).conflicts).toMatchObject([{ branch: 'other' }]);
});

test('more worktrees with unrelated work cost a merge no more child processes', async ({ repo }) => {
  const counts = [];
  for (const names of [['a'], ['b', 'c', 'd']]) {
    for (const name of names) (await addWorktree(repo, name)).write({ 'README.md': name });
    await (await repo.worktree(`topic-${names[0]}`)).commit('Edit', { 'src/a.txt': `${names}\n` });
    counts.push((await childrenOf(repo, 'worktree-merge', `topic-${names[0]}`)).length);
  }
  expect(counts[1]).toBeLessThanOrEqual(counts[0]);
});
