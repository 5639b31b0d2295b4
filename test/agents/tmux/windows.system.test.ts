import { expect, test } from '../../support/terminal.ts';
import { agentIn, recordingProgram, StandIn, stateIn } from '../stand-in.ts';

const windowNames = (tmux) => tmux.tmux('list-windows', '-a', '-F', '#{window_name}').split('\n');
const DONE = `echo '{"hook_event_name":"Stop","session_id":"a"}' | git-worktree--helper agent-event claude`;

/** A terminal with a tmux client in it, attached to a second session, so that popups and the status bar show. */
async function attachedClient(tmux, directory) {
  const inner = await tmux.open(directory, { columns: 160 });
  const outer = await tmux.open(directory, {
    columns: 160,
    command: ['env', '-u', 'TMUX', 'tmux', '-u', 'attach', '-t', inner.session],
  });
  await outer.waitFor(`[${inner.session.slice(0, 9)}`);
  return { inner, outer };
}

test('--detach starts the agent in a window, switching goes there, and removal closes it', async ({
  repo,
  sandbox,
  tmux,
}) => {
  sandbox.program('claude', `${DONE}; echo "asked $1 with $KEY in $(basename "$PWD")"; cat`);
  const terminal = await tmux.open(repo);
  terminal.enter(`KEY=secret git worktree-llm feature --detach -p 'fix it;'; echo "status $?"`);
  await terminal.waitFor('status 0');
  await expect.poll(() => stateIn(repo.at('.worktrees/feature'))).toBe('done');

  terminal.enter('git worktree-switch feature');
  await terminal.waitFor('asked fix it; with secret in feature');
  expect(terminal.ask('#{window_name}')).toBe('feature');

  tmux.tmux('last-window', '-t', terminal.session);
  terminal.enter('git worktree-llm feature');
  await terminal.waitFor('asked fix it;');

  // Closing the window would not end an agent that is open somewhere else.
  await repo.git('worktree-setup', 'agent', 'codex');
  const elsewhere = new StandIn('codex', repo.at('.worktrees/feature'));
  await elsewhere.fire('Stop');
  expect((await repo.json('worktree-remove', 'feature')).error.code).toBe('agent_at_work');
  await elsewhere.kill();

  await repo.git('worktree-remove', 'feature');
  await expect.poll(() => windowNames(tmux)).not.toContain('feature');
  expect(windowNames(tmux)).toHaveLength(1);
});

test('a bare clone names its tmux session and its notifications as people name it', async ({ repo, sandbox, tmux }) => {
  recordingProgram(sandbox, 'claude', `${DONE}; cat`);
  const desktop = recordingProgram(sandbox, 'notify-send');
  await repo.git('clone', '-q', '--bare', '.', '../shop/.bare');
  const shop = sandbox.root.at('shop/.bare');
  await shop.git('config', 'worktree-llm.notify', 'true');
  await shop.git('worktree-llm', 'a', '--detach');
  expect.soft(tmux.tmux('list-sessions', '-F', '#{session_name}')).toBe('shop');
  await expect.poll(desktop).toHaveLength(1);
  expect(desktop()[0].slice(-2)).toEqual(['shop', 'claude is done in a']);
});

test('outside tmux, agents that start together share a session, and names stay text', async ({
  repo,
  sandbox,
  tmux,
}) => {
  const calls = recordingProgram(sandbox, 'claude', 'cat');
  const branches = ['a#(date)', 'b#{pane_id};', 'c'];
  await Promise.all(branches.map((branch) => repo.git('worktree-llm', branch, '--detach')));
  expect((await repo.attempt('worktree-llm', 'c', '--detach')).stderr).toContain('already has a tmux window');
  expect(tmux.tmux('list-sessions', '-F', '#{session_name}')).toBe('repo');
  expect(
    windowNames(tmux)
      .map((name) => name.replaceAll('\\', ''))
      .sort(),
  ).toEqual(branches);
  await expect.poll(calls).toHaveLength(3);
  expect((await repo.attempt('worktree-remove', 'c')).status).toBe(1);
});

test("outside tmux, entering again attaches to that agent's window", async ({ repo, sandbox, tmux }) => {
  const terminal = await tmux.open(repo, { env: { TMUX: '' } });
  for (const name of ['claude', 'codex']) {
    sandbox.program(name, `echo "${name} was asked $1"; cat`);
    await repo.git('worktree-llm', 'feature', '--detach', '--agent', name, '-p', 'first');
  }
  terminal.enter('git worktree-llm feature --agent claude');
  await terminal.waitFor('claude was asked first');
});

test('a detached agent that ends is done and unread, and one that fails keeps its last words', async ({
  repo,
  tmux,
}) => {
  await tmux.open(repo);
  await repo.git('worktree-llm', 'fine', '--detach', '--agent', 'true');
  await expect.poll(() => agentIn(repo.at('.worktrees/fine'))).toMatchObject({ state: 'done', unread: true });
  const { window } = await repo.json('worktree-llm', 'bad', '--detach', '--agent', 'echo no key; exit 3');
  await expect.poll(() => tmux.tmux('capture-pane', '-p', '-t', window)).toMatch(/no key.*status 3/s);
  expect(await agentIn(repo.at('.worktrees/bad'))).toMatchObject({ state: 'failed', unread: true });
  expect((await repo.json('worktree-llm', 'bad', '--detach')).window).not.toBe(window);
});

test('an agent can merge from inside its own window, and its worktree goes when it exits', async ({ repo, tmux }) => {
  await tmux.open(repo);
  const agent = 'echo own > own.txt; git worktree-merge; echo Going on; cat';
  const { window } = await repo.json('worktree-llm', 'own', '--detach', '--agent', agent);
  await expect.poll(() => tmux.tmux('capture-pane', '-p', '-t', window)).toMatch(/^Going on/m);
  expect([repo.has('own.txt'), repo.has('.worktrees/own')]).toEqual([true, true]);
  tmux.tmux('send-keys', '-t', window, 'C-d');
  await expect.poll(() => windowNames(tmux)).not.toContain('own');
  expect([repo.has('own.txt'), repo.has('.worktrees/own')]).toEqual([true, false]);
});

test('Ctrl-C and Ctrl-Z in a terminal belong to the agent', async ({ repo, sandbox, tmux }) => {
  sandbox.program(
    'claude',
    `#!/usr/bin/env node
    let count = 0;
    process.on('SIGINT', () => console.log('interrupt', ++count));
    process.stdin.on('data', (line) => (console.log('read', count), process.exit(5)));
    console.log('ready');`,
  );
  await repo.git('worktree-setup', 'shell', 'bash');
  const terminal = await tmux.open(repo);
  terminal.enter('. ~/.bashrc; git worktree-llm feature; echo "status $? in $(basename "$PWD")"');
  await terminal.waitFor('ready');
  terminal.press('C-c');
  await terminal.waitFor('interrupt 1');
  terminal.enter('quit');
  expect(await terminal.waitFor('status 5 in feature')).toContain('read 1');

  terminal.enter('clear; git worktree-llm second');
  await terminal.waitFor(/in second\s+ready/);
  terminal.press('C-z');
  await terminal.waitFor('Stopped');
  expect(await stateIn(repo.at('.worktrees/second'))).toBe('busy');
  terminal.enter('fg; echo "resumed $?"');
  terminal.enter('quit');
  await terminal.waitFor('resumed 5');
});

test('the set-up gives a picker popup and a status item, and can be repeated and undone', async ({
  repo,
  sandbox,
  tmux,
}) => {
  const own = "set -g status-right 'mine'\nset -g status-interval 1\n";
  sandbox.home.write({ '.config/tmux/tmux.conf': own });
  const { path } = await repo.json('worktree-setup', 'tmux');
  expect(await repo.json('worktree-setup', 'tmux')).toEqual({ path, changed: false });
  await repo.git('worktree', 'add', '-q', '-b', 'feature', '../odd $(touch ran) #dir');
  const { inner, outer } = await attachedClient(tmux, repo);
  tmux.tmux('source-file', path);
  await outer.waitFor(/mine main/);
  await repo.git('switch', '-q', '-c', 'main#Sx');
  await outer.waitFor('mine main#Sx');
  await repo.git('switch', '-q', 'main');

  const pick = async (name) => {
    outer.press('C-b', 'W');
    await outer.waitFor('Switch to');
    outer.type(name);
    await outer.waitFor(new RegExp(`Switch to.*${name}`));
    outer.press('Enter');
    await outer.waitUntilGone('Switch to');
    await outer.waitFor(`mine ${name}`);
  };
  await pick('feature');
  await pick('main');
  expect(inner.ask('#{session_windows}')).toBe('2');

  outer.press('C-b', 'W');
  await outer.waitFor('Switch to');
  outer.press('Escape');
  await outer.waitUntilGone('┌');

  await repo.git('worktree-setup', 'tmux', '--uninstall');
  expect(sandbox.home.read(path)).toBe(own);
});
