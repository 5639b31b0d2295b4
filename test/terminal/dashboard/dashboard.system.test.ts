import { StandIn } from '../../agents/stand-in.ts';
import { addWorktree } from '../../overview/worktrees.ts';
import { expect, test } from '../../support/terminal.ts';

async function watch(tmux, directory, { flags = '', ...options } = {}) {
  const terminal = await tmux.open(directory, options);
  terminal.enter(`git worktree-list --watch ${flags}`);
  await terminal.waitFor('q quit');
  return terminal;
}

test('the list shows its names before git has answered, and fills in where it stands', async ({
  repo,
  tmux,
  sandbox,
}) => {
  await addWorktree(repo, 'feature');
  sandbox.program('slow', 'until [ -e "$HOME/go" ]; do sleep 0.05; done; exit 1');
  await repo.git('config', 'core.fsmonitor', 'slow');
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-list');
  await terminal.waitFor(/feature +·/);
  sandbox.home.write({ go: '' });
  expect(await terminal.waitFor('2 worktrees')).toMatch(
    /^\$ git worktree-list\n +Branch.*\n@ main +\^.*\n +feature +_/,
  );
});

test.for([80, 160])('at %i columns it follows agents, files and worktrees', async (columns, { repo, tmux }) => {
  const feature = await addWorktree(repo, 'feature');
  await repo.git('worktree-setup', 'agent', 'claude');
  const agent = new StandIn('claude', feature);
  const terminal = await watch(tmux, repo, { columns });

  await agent.fire('UserPromptSubmit');
  await terminal.waitFor(/feature .*● busy.*·▇/);
  feature.write({ 'README.md': 'edited\n' });
  await terminal.waitFor(/feature +!/);
  await agent.fire('PermissionRequest');
  await terminal.waitFor(/1 waiting.*◆ waiting.*▄/s);
  await agent.kill();
  await terminal.waitUntilGone('waiting');

  terminal.press('Down', 'Right');
  await terminal.waitFor('+edited');
  await addWorktree(repo, 'earlier');
  await terminal.waitFor(/earlier.*\n› +feature/);
  terminal.resize(40, 10);
  await terminal.waitFor(/› +feature.*q quit$/s);
});

test('its keys start an agent and a shell, merge, remove and undo', async ({ repo, tmux, sandbox }) => {
  sandbox.program('claude', 'echo "agent here: $*"; echo done >work.txt; read -r line');
  const terminal = await watch(tmux, repo, { env: { TMUX: '', SHELL: 'sh' } });
  const answer = async (key, question, outcome) => {
    terminal.press(key);
    await terminal.waitFor(question);
    terminal.press('y');
    expect(await terminal.waitFor('Press any key')).toMatch(outcome);
    terminal.press('Space');
    await terminal.waitFor('q quit');
  };

  terminal.press('n');
  terminal.enter('task');
  terminal.enter('--write it');
  await terminal.waitFor(/agent here: .*--write\s+it/s);
  terminal.press('Enter');
  await terminal.waitFor(/task +\?/);

  terminal.press('Down', 's');
  await terminal.waitFor('A shell in task');
  terminal.enter('echo "in $WORKTREE_BRANCH"; sleep 600');
  await terminal.waitFor('in task\n');
  terminal.press('C-c');
  terminal.enter('exit');
  await terminal.waitFor(/› +task/);

  terminal.press('m', 'n');
  await answer('d', 'Remove task?', '✗');
  await answer('m', 'Merge task into main?', '✓');
  expect(repo.read('work.txt')).toBe('done\n');
  await terminal.waitFor('1 worktree');
  await answer('u', 'Undo the merge of task?', '✓');
  await terminal.waitFor('2 worktrees');
  expect(repo.has('work.txt')).toBe(false);
});

test('it fits a terminal that was resized while lent, and says when there is no agent', async ({ repo, tmux }) => {
  const terminal = await watch(tmux, repo, { env: { SHELL: 'bash' } });
  terminal.press('s');
  terminal.enter('');
  await terminal.waitFor(/A shell in main.*\n.*[$#]/s);
  terminal.resize(120, 12);
  terminal.enter('until [ "$COLUMNS" = 120 ]; do sleep 0.05; done; exit');
  await terminal.waitFor(/^repo .*\n.*─{60}\n.*enter agent[^\n]*q quit$/s);
  terminal.press('Enter');
  await terminal.waitFor(/No coding agent.*Press any key/s);
});

test("it follows a hook's log, acquires a resource and runs the project's actions", async ({ repo, tmux, sandbox }) => {
  await repo.commit('Configure', {
    '.config/worktree.toml': `post-start = "echo installing; until [ -e ~/go ]; do sleep 0.05; done; echo broke; exit 1"
      aliases.greet = "echo hello from {{ branch }}"
      actions = { g = "greet", q = "greet" }
      [resources.database]
      exclusive = true
      acquire = '''echo '{"status": "owned", "owner": "{{ worktree_path }}"}' >~/owner'''
      inquire = "cat ~/owner"`,
  });
  sandbox.home.write({ owner: '{"status": "unowned"}' });
  await repo.git('worktree-trust', '--yes');
  await repo.worktree('web');
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-list --watch');
  await terminal.waitFor('[actions] q is left out');

  terminal.press('Down', 'l');
  await terminal.waitFor(/installing.*post-start running/s);
  sandbox.home.write({ go: '' });
  await terminal.waitFor(/hook failed.*broke/s);

  terminal.press('r', 'Enter');
  await terminal.waitFor('Press any key');
  terminal.press('Space');
  await terminal.waitFor(/web .*database/);
  terminal.press('Right');
  await terminal.waitFor(/database +owned by web/);
  terminal.press('g');
  await terminal.waitFor('hello from web');
});

test.for(['q', 'C-c', 'SIGTERM', 'SIGHUP', 'SIGQUIT'])(
  '%s gives the terminal back as it was',
  async (end, { repo, tmux, sandbox }) => {
    sandbox.use('stty');
    const terminal = await tmux.open(repo);
    const dashboard = `sh -c 'echo $$ >~/pid; exec git-worktree-list --watch'`;
    terminal.enter(`sh -c 'stty -g >~/before; "$@"; stty -g >~/after; echo "end""ed"' sh ${dashboard}`);
    await terminal.waitFor('q quit');
    if (end.startsWith('SIG')) process.kill(Number(sandbox.home.read('pid')), end);
    else terminal.press(end);
    await terminal.waitFor('ended');
    expect(terminal.ask('#{alternate_on} #{cursor_flag} #{wrap_flag}')).toBe('0 1 1');
    expect(sandbox.home.read('after')).toBe(sandbox.home.read('before'));
  },
);

test('at rest it runs nothing but a git status now and then', async ({ repo, tmux, sandbox }) => {
  await (await addWorktree(repo, 'feature')).commit('Ours', { 'ours.txt': 'ours' });
  await repo.commit('Theirs', { 'theirs.txt': 'theirs' });
  const terminal = await watch(tmux, repo, { env: { GIT_TRACE: sandbox.home.at('trace').path } });
  await terminal.waitFor(/main +\^.*\n +feature +↕/);
  sandbox.home.write({ trace: '' });
  const children = () => [...sandbox.home.read('trace').matchAll(/built-in: git (\S+)/g)].map(([, name]) => name);
  await expect.poll(() => children().length).toBeGreaterThan(1);
  // One `git cat-file` stays open to resolve refs, and may start at any tick.
  expect(new Set(['cat-file', ...children()])).toEqual(new Set(['cat-file', 'status']));
});

test('without a terminal it refuses at once', async ({ repo }) => {
  expect(await repo.attempt('worktree-list', '--watch')).toMatchObject({ status: 1, stdout: '' });
});

test('a task names its branch, a filter finds it, and D removes it by force', async ({ repo, tmux, sandbox }) => {
  sandbox.program('claude', 'echo draft >work.txt');
  await addWorktree(repo, 'apple');
  const terminal = await watch(tmux, repo, { env: { TMUX: '' } });
  terminal.press('n');
  terminal.enter('Explain the handling of stripes on zebras, okapis and tigers');
  await terminal.waitFor(/explain-handling\S* +\?/);

  terminal.type('/');
  terminal.enter('tigers');
  expect(await terminal.waitFor(/1 for "tigers".*q quit/s)).not.toContain('apple');
  terminal.press('D');
  await terminal.waitFor(/Remove explain-\S+ by force, with 1 uncommitted\s+change\? \[y\/N\]/);
  terminal.press('y');
  await terminal.waitFor('Press any key');
  terminal.press('Space');
  await terminal.waitFor('No match');
  terminal.press('Escape');
  await terminal.waitFor(/2 worktrees.*apple/s);
  terminal.type('?');
  await terminal.waitFor('the directory has gone');
});
