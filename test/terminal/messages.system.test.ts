import { expect, test } from '../support/terminal.ts';

test('messages fit a terminal of 80 columns, with short paths and whole commands', async ({ sandbox, tmux }) => {
  const repo = await sandbox.repository('home/code/shop');
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-create a-branch-with-a-rather-long-name');
  const screen = await terminal.waitFor('git worktree-setup shell');
  expect(screen).toMatch(/ at\n {2}\.worktrees\/a-branch-with-a-rather-long-name\n/);
  expect(screen).toContain('cd ~/code/shop/.worktrees/a-branch-with-a-rather-long-name');
});

test('at the top of a workspace that is a repository, a list points to the clones', async ({ repo, sandbox, tmux }) => {
  await repo.git('worktree-workspace', 'init', (await sandbox.repository('api')).path);
  const terminal = await tmux.open(repo);
  terminal.enter('echo "[$(git worktree-status --line)]"');
  expect(await terminal.waitFor('[main')).not.toContain('own files');
  terminal.enter('git worktree-list');
  await terminal.waitFor('run git worktree-workspace status');
});
