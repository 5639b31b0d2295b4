import { expect, test } from '../support/sandbox.ts';
import { addWorktree, childrenOf } from './worktrees.ts';

test('the page shows a worktree with its changes and commits, from anywhere', async ({ repo }) => {
  const feature = await addWorktree(repo, 'fix/login');
  const sha = await feature.commit('Stop the loop', { 'auth.txt': 'one\n' });
  feature.write({ 'auth.txt': 'one\ntwo\n', 'notes.txt': '' });

  const page = await repo.git('worktree-status', 'fix/login');
  expect(page).toMatch(/^fix\/login {2}!\?↑\n {2}Path .*\n {2}Note +no record.*\n {2}Mode +bugfix\n/);
  expect(page).toContain('2 uncommitted changes  +1\n   M auth.txt\n  ?? notes.txt\n\n1 commit not in main\n');
  expect(await feature.json('worktree-status')).toMatchObject({
    ...(await feature.json('worktree-list'))[1],
    files: [
      { path: 'auth.txt', status: ' M' },
      { path: 'notes.txt', status: '??' },
    ],
    commits: [{ sha, message: 'Stop the loop' }],
  });
});

test('a branch with no worktree has a page, and an unknown one an error', async ({ repo }) => {
  await repo.git('branch', 'parked');
  expect(await repo.git('worktree-status', 'parked')).toMatch(/Path +no worktree/);
  expect((await repo.json('worktree-status', 'parkde')).error).toMatchObject({
    code: 'unknown_branch',
    hint: expect.stringContaining('Did you mean parked?'),
  });
});

test('--line is one line from one git status, and nothing outside a worktree', async ({ repo, sandbox }) => {
  const feature = await addWorktree(repo, 'feature');
  await feature.commit('Edit', { 'a.txt': 'a' });
  await repo.commit('Move on', { 'b.txt': 'b' });
  feature.write({ 'a.txt': 'edited', '.ai-context.json': '{broken' });

  expect(await feature.attempt('worktree-status', '--line')).toEqual({
    status: 0,
    stdout: 'feature !?↕  ↑1 ↓1\n',
    stderr: '',
  });
  expect(await childrenOf(feature, 'worktree-status', '--line')).toEqual(['status']);
  for (const outside of [sandbox.home, repo.at('.git')]) {
    expect(await outside.attempt('worktree-status', '--line')).toEqual({ status: 0, stdout: '', stderr: '' });
  }
});

test("--line follows Claude Code's directory, and never waits for its input to end", async ({ repo, sandbox }) => {
  const feature = await addWorktree(repo, 'feature');
  const input = JSON.stringify({
    workspace: { current_dir: feature.path },
    model: { display_name: 'Opus' },
    context_window: { used_percentage: 41.6 },
  });
  const { stdout } = await sandbox.home.run('git', ['worktree-status', '--line'], { input, env: { NO_COLOR: '1' } });
  expect(stdout).toBe('feature _  Opus 42% context\n');

  // Opened for writing too, the pipe never ends.
  sandbox.use('mkfifo');
  const silent = await repo.run('bash', ['-c', 'mkfifo ../pipe; git worktree-status --line <>../pipe']);
  expect(silent.stdout).toBe('main ^\n');
});

test('--get prints one value, with no more work than it needs', async ({ repo }) => {
  const feature = await addWorktree(repo, 'feature');
  await feature.commit('Edit', { 'a.txt': 'a\n' });
  const get = (key) => feature.git('worktree-status', '--get', key);

  expect(await get('path')).toBe(feature.path);
  expect(await get('base')).toBe('main');
  expect(await get('base.ahead')).toBe('1');
  expect(await get('main.diff')).toBe('{"added":1,"deleted":0}');
  expect(await get('vars.constructor')).toBe('');
  expect(await feature.json('worktree-status', '--get', 'ticket')).toEqual({ key: 'ticket', value: null });
  expect(await childrenOf(feature, 'worktree-status', '--get', 'vars.x')).toEqual([]);
  expect(await feature.attempt('worktree-status', '--get', 'tiket')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean ticket?'),
  });
});

test('--get fails where the answer is unknown, so that it cannot pass for unset', async ({ repo }) => {
  repo.write({ '.git/index': 'garbage' });
  expect(await repo.attempt('worktree-status', '--get', 'working_tree.modified')).toMatchObject({
    status: 1,
    stdout: '',
  });
});
