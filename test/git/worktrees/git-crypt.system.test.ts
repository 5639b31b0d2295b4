import { expect, test } from '../../support/sandbox.ts';
import { setGitHook } from '../../worktree/support.ts';

test('worktrees of an unlocked git-crypt repository can be used from start to push', async ({ repo, sandbox }) => {
  sandbox.use('git-crypt');
  await repo.git('crypt', 'init');
  await repo.commit('Add settings', { '.gitattributes': 'conf filter=git-crypt diff=git-crypt\n', conf: 'blue\n' });
  const { origin } = await sandbox.remoteFor(repo);
  setGitHook(repo, 'post-checkout', 'cat conf >> "$HOME/seen"');
  const topic = await repo.worktree('topic');
  expect([topic.read('conf'), sandbox.home.read('seen'), await topic.status()]).toEqual(['blue\n', 'blue\n', '']);

  topic.write({ conf: 'green\n' });
  await repo.git('worktree-finish', 'topic', '-m', 'Go green');
  setGitHook(repo, 'pre-push', 'grep -q green conf');
  await repo.git('worktree-finish', 'topic', '--push');
  expect(await origin.git('cat-file', 'blob', 'topic:conf')).toContain('GITCRYPT');
  await repo.git('worktree-merge', 'topic');
  expect(repo.read('conf')).toBe('green\n');
});
