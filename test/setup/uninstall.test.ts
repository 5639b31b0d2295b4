import { expect, test } from '../support/sandbox.ts';

test('one command, typed anywhere, takes out all that set-up added', async ({ sandbox, repo }) => {
  const { home } = sandbox;
  const own = { '.bashrc': 'alias l=ls\n', '.tmux.conf': 'set -g mouse on\n', '.claude/settings.json': '{}\n' };
  home.write({ ...own, '.config/worktrunk/config.toml': '[merge]\nsquash = true\n' });
  const config = await home.git('config', '--global', '--list');
  const topic = await repo.worktree('topic');
  for (const part of ['shell bash', 'shell nu', 'aliases', 'agent claude --skills', 'agent opencode --skills', 'tmux'])
    await home.git('worktree-setup', ...part.split(' '));
  await repo.git('worktree-setup', 'from-worktrunk', '--yes');
  for (const part of ['commit-hook', 'project', 'skills']) await topic.git('worktree-setup', part);

  const { removed, failed } = await home.json('worktree-setup', 'uninstall');
  expect([new Set(removed.map(({ part }) => part)).size, failed]).toEqual([8, []]);
  expect(Object.keys(own).map((name) => home.read(name))).toEqual(Object.values(own));
  expect(await home.git('config', '--global', '--list')).toBe(config);
  expect([await topic.status(), repo.has('.git/hooks/prepare-commit-msg')]).toEqual(['', false]);
  expect((await home.run('grep', ['-rlE', 'git[- ]worktree', '.'])).stdout).toBe('');
  expect((await home.json('worktree-setup', 'uninstall')).removed).toEqual([]);
});

test('what was committed or edited stays, and a damaged file stops nothing else', async ({ sandbox, repo }) => {
  const topic = await repo.worktree('topic');
  for (const part of ['project', 'skills']) await repo.git('worktree-setup', part);
  await repo.commit('Share');
  await topic.git('worktree-setup', 'project');
  topic.write({ '.config/worktree.toml': `${topic.read('.config/worktree.toml')}# Mine\n` });
  sandbox.home.write({ '.bashrc': '# >>> git-worktree-llm >>>\n' });
  await repo.git('worktree-setup', 'aliases');

  const { status, stdout } = await repo.attempt('worktree-setup', 'uninstall', '--json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { removed: [{ part: 'aliases' }], failed: [{ part: 'shell' }] },
  ]);
  expect([await repo.status(), topic.has('.config/worktree.toml')]).toEqual(['', true]);
});
