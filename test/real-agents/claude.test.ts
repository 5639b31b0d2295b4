import { expect, test } from './support/harness.ts';
import { reaches, workSideBySide } from './support/side-by-side.ts';
import { User } from './support/user.ts';

test('two sessions of Claude Code work side by side, and their work lands', async ({ repo, sandbox, tmux, model }) => {
  const { user, parting } = await workSideBySide('claude', { repo, sandbox, tmux, model });
  expect(parting).toContain('claude --resume');
  user.run('claude --resume');
  await user.terminal.waitFor(/Land the notes\s.* one /);
});

test('with no set-up, Claude Code waits at its trust dialog and is then busy', async ({ repo, tmux }) => {
  const user = await User.at(tmux, repo, 'claude');
  user.run('git worktree-llm topic --agent claude');
  await user.terminal.waitFor('Yes, I trust this');
  await reaches(repo, 'topic', 'waiting');
  await user.choose('Yes, I trust this');
  await reaches(repo, 'topic', 'busy');
});

test('a session that the user starts is briefed by the start hook', async ({ repo, model }) => {
  await repo.git('worktree-setup', 'agent', 'claude');
  const worktree = await repo.worktree('topic', '--mode', 'bugfix');
  await worktree.run('claude', ['-p', 'Start now']);
  expect(model.turns('Start now')[0].text).toContain('Fix the one fault');
});
