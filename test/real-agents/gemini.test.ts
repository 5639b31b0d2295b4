import { expect, test } from './support/harness.ts';
import { reaches, workSideBySide } from './support/side-by-side.ts';
import { User } from './support/user.ts';

test('two sessions of Gemini CLI work side by side, and their work lands', async ({ repo, sandbox, tmux, model }) => {
  await workSideBySide('gemini', { repo, sandbox, tmux, model });
  expect((await repo.run('gemini', ['--list-sessions'])).stdout).toMatch(/Available sessions.*\(4\)/);
});

test('a repository that is not trusted passes no trust on, and skills are found once', async ({
  repo,
  tmux,
  model,
}) => {
  for (const agent of ['gemini', 'codex']) await repo.git('worktree-setup', 'agent', agent, '--skills');
  await repo.git('config', 'worktree-llm.path', '../{{ branch }}');
  const user = await User.at(tmux, repo, 'gemini');
  user.run('git worktree-llm topic --agent gemini');
  await user.terminal.waitFor('Do you trust the files in this folder');
  await reaches(repo, 'topic', 'waiting');
  const { home } = repo.sandbox;
  const trusted = '.gemini/trustedFolders.json';
  await user.choose('Trust folder', () => home.has(trusted) && home.read(trusted).includes('/topic'));
  await reaches(repo, 'topic', 'idle');
  expect(await user.terminal.waitFor('8 skills')).not.toContain('Skill conflict');
  // It started untrusted and with no prompt, so only the start hook can have briefed it.
  await user.say('Start now', () => model.turns('Start now').length > 0);
  expect(model.turns('Start now')[0].text).toContain('Build the feature');
});
