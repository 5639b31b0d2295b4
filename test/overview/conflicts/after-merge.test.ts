import { expect, test } from '../../support/sandbox.ts';
import { gate } from '../../worktree/support.ts';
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

test('a branch that waits in the queue is not compared, and meets its conflict itself', async ({ repo, sandbox }) => {
  const startMerge = async (name, file, checks) => {
    await (await repo.worktree(name)).commit('Edit', { [file]: name });
    return repo.start('git', ['-c', `worktree-llm.hook.pre-merge=${checks}`, 'worktree-merge', name, '--json']);
  };
  const [firstChecks, secondChecks] = [gate(sandbox, 'first'), gate(sandbox, 'second')];
  const first = await startMerge('first', 'a.txt', firstChecks.command);
  await firstChecks.reached();
  const second = await startMerge('second', 'b.txt', secondChecks.command);
  await expect.poll(() => second.output.stderr).toContain('Waiting for main');
  const third = await startMerge('third', 'a.txt', 'true');
  await expect.poll(() => third.output.stderr).toContain('Waiting for main');

  firstChecks.open();
  expect(JSON.parse((await first.result).stdout).conflicts).toEqual([]);
  secondChecks.open();
  expect([(await second.result).status, (await third.result).status]).toEqual([0, 3]);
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
