import { StandIn } from '../../agents/stand-in.ts';
import { addWorktree } from '../../overview/worktrees.ts';
import { expect, test } from '../../support/terminal.ts';

test.for([80, 160])(
  'at %i columns it puts a waiting agent first, filters and previews',
  async (columns, { repo, tmux }) => {
    const login = await addWorktree(repo, 'fix/login');
    await login.commit('End the loop', { 'auth.txt': 'committed line\n' });
    login.write({ 'README.md': 'uncommitted \x1b[2Jline\n' });
    await repo.git('worktree-setup', 'agent', 'claude');
    await new StandIn('claude', await addWorktree(repo, 'search')).fire('PermissionRequest');
    await repo.git('branch', 'parked');
    const terminal = await tmux.open(repo, { columns });

    terminal.enter('cd "$(git worktree-switch)"; echo "now in $(basename "$PWD")"');
    await terminal.waitFor(/› +search .*◆ waiting.*\n +fix\/login +!↑.*\n +@ main.*\n +\/ parked/);
    terminal.type('fxlog');
    expect(await terminal.waitFor('+uncommitted line')).toMatch(/fxlog +1\/4/);
    for (const shown of ['End the loop', '+committed line', /Base +main +1 ahead/]) {
      terminal.press('Right');
      await terminal.waitFor(shown);
    }
    terminal.press('Enter');
    await terminal.waitFor('now in login');
    expect(terminal.ask('#{alternate_on} #{cursor_flag}')).toBe('0 1');
  },
);

test('a typed name is created by its own key, and never by Enter', async ({ repo, tmux }) => {
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-switch');
  await terminal.waitFor('Switch to:');
  terminal.enter('no good');
  terminal.press('C-o');
  await terminal.waitFor('not a valid branch name');
  terminal.press('C-u');
  terminal.paste('fresh');
  await terminal.waitFor('ctrl-o creates fresh');
  terminal.press('C-o');
  await terminal.waitFor('.worktrees/fresh');
  expect(await repo.git('branch', '--format=%(refname:short)')).toBe('fresh\nmain');
});

test('marks outlast the filter, and exactly the marked worktrees are removed', async ({ repo, tmux }) => {
  const trees = [await addWorktree(repo, 'one'), await addWorktree(repo, 'two'), await addWorktree(repo, 'zed')];
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-remove; echo "status $?"');
  expect(await terminal.waitFor('Remove:')).not.toContain('main');
  terminal.press('Tab');
  terminal.type('zed');
  terminal.press('Tab', 'C-u');
  await terminal.waitFor('3/3, 2 marked');
  terminal.press('Enter');
  await terminal.waitFor('status 0');
  expect(trees.map((tree) => tree.has())).toEqual([false, true, false]);
});

test('a long list scrolls with the cursor, and Escape leaves with status 130', async ({ repo, tmux }) => {
  for (let index = 10; index < 30; index++) await repo.git('branch', `branch-${index}`);
  const terminal = await tmux.open(repo, { rows: 12 });
  terminal.enter('git worktree-switch; echo "status $?"');
  expect(await terminal.waitFor('21/21')).not.toContain('branch-29');
  terminal.press('End');
  await terminal.waitFor(/› \/ branch-29/);
  terminal.press('Escape');
  await terminal.waitFor('status 130');
});

test('it finds a task and a remote branch, and explains its symbols', async ({ repo, tmux, sandbox }) => {
  await sandbox.remoteFor(repo);
  await repo.git('push', '-q', 'origin', 'main:refs/heads/feat/relative-url');
  await repo.git('worktree-llm', 'one', '--agent', 'true', '-p', 'Explain how a zebra is handled');
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-switch; echo "status $?"');
  await terminal.waitFor('Switch to:');
  terminal.type('?');
  await terminal.waitFor(/a branch with no worktree.*commits to push/s);
  terminal.type(' zebra explain');
  await terminal.waitFor(/1\/3.*› +one .*Explain how/s);
  terminal.press('C-u');
  terminal.enter('relative');
  await terminal.waitFor('status 0');
  expect(await repo.git('rev-parse', '--abbrev-ref', 'feat/relative-url@{upstream}')).toBe('origin/feat/relative-url');
});

test('git is asked about branches only if their names show that one has no worktree', async ({ repo, tmux }) => {
  await repo.sandbox.remoteFor(repo);
  await addWorktree(repo, 'login');
  const terminal = await tmux.open(repo);
  const callsToPick = async (typed, log) => {
    terminal.enter(`clear; GIT_TRACE=${repo.at('..', log).path} git worktree-switch; echo "${log} ended $?"`);
    await terminal.waitFor(/Switch to:.*login/s);
    // Enter waits for all the branches, as no row has exactly this name.
    terminal.enter(typed);
    await terminal.waitFor(`${log} ended 0`);
    return repo.at('..').read(log);
  };
  expect(await callsToPick('logi', 'first')).not.toContain('for-each-ref');
  await repo.git('push', '-q', 'origin', 'main:published');
  expect(await callsToPick('publishe', 'second')).toContain('for-each-ref');
  expect(repo.has('.worktrees/published')).toBe(true);
});
