import { renameSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { setGitHook } from '../support.ts';

const hasUntrackedCache = async (worktree) =>
  worktree.read(await worktree.git('rev-parse', '--git-path', 'index')).includes('UNTR');

test('the first create in a repository says what reaches into the default place', async ({ repo }) => {
  const elsewhere = await repo.attempt('-c', 'worktree-llm.path=../{{ branch }}', 'worktree-create', 'outside');
  const [first, second] = [await repo.attempt('worktree-create', 'a'), await repo.attempt('worktree-create', 'b')];
  expect(elsewhere.stderr + second.stderr).not.toContain('git clean');
  const [, advice] = /Test runners and git clean -xffd .* run (git config .*)/.exec(first.stderr) ?? [];
  await repo.run('sh', ['-c', advice]);
  expect((await repo.worktree('c')).path).toBe(`${repo.path}.c`);
});

test('a checkout is parallel and gets an untracked cache, unless the user has chosen otherwise', async ({ repo }) => {
  setGitHook(repo, 'post-checkout', 'git config checkout.workers > "$HOME/workers"');
  const config = repo.read('.git/config');
  const quick = await repo.worktree('quick');
  expect([await hasUntrackedCache(quick), repo.sandbox.home.read('workers')]).toEqual([true, '0\n']);
  expect(repo.read('.git/config')).toBe(config);

  await repo.git('config', 'core.untrackedCache', 'keep');
  await repo.git('config', 'checkout.workers', '1');
  const chosen = await repo.worktree('chosen');
  expect([await hasUntrackedCache(chosen), repo.sandbox.home.read('workers')]).toEqual([false, '1\n']);
});

test('git status has no warning about the cache once a worktree or the repository has moved', async ({ repo }) => {
  await repo.worktree('one');
  await repo.git('worktree-move', 'one', 'uno');
  expect((await repo.at('.worktrees/uno').attempt('status')).stderr).toBe('');
  const moved = repo.at('../moved');
  renameSync(repo.path, moved.path);
  await moved.git('worktree-move', '--all');
  expect((await moved.at('.worktrees/uno').attempt('status')).stderr).toBe('');
});

test('relative links stay relative through a move, a removal and its undoing', async ({ repo }) => {
  await repo.git('config', 'worktree.useRelativePaths', 'true');
  for (const name of ['one', 'two']) {
    // Git writes these itself from 2.48 on.
    (await repo.worktree(name)).write({ '.git': `gitdir: ../../.git/worktrees/${name}\n` });
    repo.write({ [`.git/worktrees/${name}/gitdir`]: `../../../.worktrees/${name}/.git\n` });
  }
  await repo.git('worktree-move', 'one', 'deep/uno');
  await repo.git('worktree-remove', 'two');
  await repo.git('worktree-undo');
  const mounted = repo.at('../mounted');
  renameSync(repo.path, mounted.path);
  for (const name of ['deep/uno', 'two']) {
    const worktree = mounted.at('.worktrees', name);
    expect(await worktree.attempt('status', '--short')).toEqual({ status: 0, stdout: '', stderr: '' });
    expect((await mounted.json('worktree-switch', name)).path).toBe(worktree.path);
  }
});

test.for(['LITERAL', 'GLOB', 'NOGLOB', 'ICASE'])('GIT_%s_PATHSPECS changes nothing', async (kind, { repo }) => {
  await repo.commit('Ignore', { '.gitignore': '.env\n' });
  repo.write({ '.env': 'KEY=1\n' });
  repo.sandbox.env[`GIT_${kind}_PATHSPECS`] = '1';
  const topic = await repo.worktree('topic');
  expect(topic.read('.env')).toBe('KEY=1\n');
  topic.write({ '[a]*': '1' });
  await repo.git('worktree-merge', 'topic', '-m', 'Add a file');
  expect(repo.read('[a]*')).toBe('1');
});
