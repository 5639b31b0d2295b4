import { expect, test } from '../support/sandbox.ts';
import { branches, gate, setGitHook } from '../worktree/support.ts';

/** Sends SIGTERM to the command alone, as a supervisor would, while a child of git's never ends. */
async function terminate(repo, hang, ...args) {
  const running = repo.start(`git-${args[0]}`, args.slice(1));
  await hang.reached();
  running.child.kill('SIGTERM');
  expect((await running.result).status).toBe(130);
}

test('SIGTERM ends a fetch from a remote that never answers', async ({ repo, sandbox }) => {
  await sandbox.remoteFor(repo);
  const hang = gate(sandbox);
  await repo.git('config', 'remote.origin.uploadpack', `${hang.command} #`);
  await terminate(repo, hang, 'worktree-sync');
});

test('SIGTERM ends a checkout that hangs, and the create is taken back', async ({ repo, sandbox }) => {
  const hang = gate(sandbox);
  setGitHook(repo, 'post-checkout', hang.command);
  await terminate(repo, hang, 'worktree-create', 'topic');
  expect([await branches(repo), repo.has('.worktrees/topic')]).toEqual([['main'], false]);
});
