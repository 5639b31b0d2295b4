import { expect, test } from '../support/sandbox.ts';

test('--repo runs a command in a known repository, from anywhere', async ({ sandbox }) => {
  const shop = await sandbox.repository('work/shop');
  expect((await sandbox.home.json('worktree-list', '--repo', 'shop')).error.code).toBe('unknown_repository');
  await shop.git('worktree-list');
  const topic = await sandbox.home.worktree('topic', '--repo', 'shop');
  expect(await shop.git('worktree-switch', 'topic')).toBe(topic.path);
  expect((await sandbox.home.json('worktree-list', '--repo', 'shoq')).error.hint).toBe('Did you mean shop?');

  const other = await sandbox.repository('play/shop');
  await other.git('worktree-list');
  expect((await other.json('worktree-list', '--repo', 'shop')).error.message).toContain('could be any of');
  for (const name of ['work/shop', shop.path, '../../work/shop/']) {
    expect(await other.git('worktree-status', '--repo', name, '--get', 'path')).toBe(shop.path);
  }
});

test('--repo in a worktree of that repository keeps that worktree as the current one', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  expect(await topic.git('worktree-status', '--repo', 'repo', '--get', 'branch')).toBe('topic');
});

test('--no-cd prints the path and leaves the shell where it is', async ({ repo }) => {
  const script = `eval "$(git worktree-setup shell bash --print)"
    git worktree-create --no-cd topic; pwd
    git worktree-switch --no-cd topic -x true; pwd
    git worktree-switch topic >/dev/null; pwd`;
  const [printed, ...places] = (await repo.run('bash', ['-c', script])).stdout.trim().split('\n');
  expect([printed, ...places]).toEqual([expect.stringMatching(/topic$/), repo.path, repo.path, printed]);
});
