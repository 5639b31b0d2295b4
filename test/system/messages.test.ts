import { expect, test } from '../support/terminal.ts';

test('messages fit a terminal of 80 columns, with short paths and whole commands', async ({ sandbox, tmux }) => {
  const repo = await sandbox.repository('home/code/shop');
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-create a-branch-with-a-rather-long-name');
  const screen = await terminal.waitFor('automatic');
  expect(screen).toMatch(/ at\n {2}\.worktrees\/a-branch-with-a-rather-long-name\n/);
  expect(screen).toContain('cd ~/code/shop/.worktrees/a-branch-with-a-rather-long-name');
});
