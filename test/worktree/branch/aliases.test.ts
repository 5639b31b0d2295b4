import { expect, test } from '../../support/sandbox.ts';
import { branches, expectFailure } from '../support.ts';

const alias = (repo, name, branch) => repo.git('symbolic-ref', `refs/heads/${name}`, `refs/heads/${branch}`);

test('deleting an alias leaves its branch and the worktree, and can be undone', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await alias(repo, 'master', 'main');
  await alias(repo, 'old', 'topic');
  await repo.git('worktree-remove', '--delete-branch', 'master', 'old');
  expect([await branches(repo), topic.has()]).toEqual([['main', 'topic'], true]);
  await repo.git('worktree-undo');
  expect(await repo.git('symbolic-ref', 'refs/heads/old')).toBe('refs/heads/topic');
});

test('an alias that a worktree is on is kept, and none is renamed', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await alias(repo, 'old', 'topic');
  await topic.git('symbolic-ref', 'HEAD', 'refs/heads/old');
  await expectFailure(repo, 'protected', 'worktree-remove', '--delete-branch', 'old');
  await expectFailure(repo, 'protected', 'worktree-move', 'old', 'new');
  expect((await repo.json('worktree-switch', 'topic')).path).toBe(topic.path);
});

test("clean takes no alias, nor counts one as another home for a branch's commits", async ({ repo }) => {
  repo.sandbox.env.GIT_COMMITTER_DATE = '2020-01-01T00:00:00Z';
  await (await repo.worktree('idle')).commit('Long ago', { a: '1' });
  await repo.git('worktree-remove', 'idle');
  await alias(repo, 'old', 'idle');
  await alias(repo, 'tip', 'main');
  expect(await repo.json('worktree-clean', '--yes', '--stale', '1')).toMatchObject({
    removed: [],
    spared: [{ branch: 'idle', reason: 'it has commits found nowhere else' }],
  });
});

test("a branch that another worktree's paused rebase will move is neither deleted nor renamed", async ({ repo }) => {
  const top = await repo.worktree('top');
  await top.commit('Lower', { 'README.md': 'lower\n' });
  await top.git('branch', 'lower');
  await top.commit('Upper', { upper: '1' });
  await repo.commit('Retitle', { 'README.md': 'main\n' });
  expect((await top.attempt('rebase', '--update-refs', 'main')).status).toBe(1);
  await expectFailure(repo, 'protected', 'worktree-remove', '--force', '--delete-branch', 'lower');
  await expectFailure(repo, 'operation_in_progress', 'worktree-move', 'lower', 'other');
  expect(await branches(repo)).toContain('lower');
});
