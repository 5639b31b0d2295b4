import { test as base } from '../../forge/github.ts';
import { expect } from '../../support/sandbox.ts';
import { TmuxServer } from '../../support/terminal.ts';

const test = base.extend({
  tmux: async ({ sandbox }, use) => {
    const server = new TmuxServer(sandbox);
    await use(server);
    server.stop();
  },
});

test('the picker offers the open pull requests, and enters one', async ({ repo, github, tmux }) => {
  await github.propose('first');
  const sha = await github.propose('patch-1', { owner: 'stranger' });
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-switch --prs; echo "status $?"');
  await terminal.waitFor(/pr:1 .*Propose 1.*\n.*pr:2 .*Propose 2/);
  terminal.enter('patch');
  await terminal.waitFor('status 0');
  expect(await repo.git('rev-parse', 'patch-1')).toBe(sha);
});
