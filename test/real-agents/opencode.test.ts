import { expect, test } from './support/harness.ts';
import { workSideBySide } from './support/side-by-side.ts';

const SETTINGS = '.config/opencode/opencode.json';

test('two sessions of OpenCode work side by side, and their work lands', async ({ repo, sandbox, tmux, model }) => {
  const { home } = sandbox;
  home.write({ [SETTINGS]: JSON.stringify({ ...JSON.parse(home.read(SETTINGS)), permission: { bash: 'ask' } }) });
  const { user, parting } = await workSideBySide('opencode', { repo, sandbox, tmux, model });
  user.run(/cd \S+ && opencode export.*/.exec(parting)?.[0] ?? parting);
  await user.confirmUntil(() => user.terminal.screen().includes('Imported session'));
  model.on('Where are you', { shell: 'pwd' });
  await repo.run('opencode', ['run', '--auto', '--continue', 'Where are you']);
  expect(model.toolOutput('Where are you')).toContain(`${repo.path}\n`);
});

test('a session that the user starts is briefed by the plugin', async ({ repo, model }) => {
  await repo.git('worktree-setup', 'agent', 'opencode');
  const worktree = await repo.worktree('topic', '--mode', 'bugfix');
  await worktree.run('opencode', ['run', 'Start now']);
  expect(model.turns('Start now')[0].text).toContain('Fix the one fault');
});
