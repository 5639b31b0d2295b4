import { expect, test } from '../support/terminal.ts';
import { isRunning, shellAgent, until } from './support.ts';

const DONE = `echo '{"hook_event_name":"Stop","session_id":"a"}' | git-worktree--helper agent-event claude`;
const BUSY = DONE.replace('Stop', 'UserPromptSubmit');
const ASKING = DONE.replace('Stop', 'PermissionRequest');

test('a list shows a live table, which becomes its summary', async ({ repo, sandbox, tmux }) => {
  await shellAgent(repo);
  sandbox.home.write({ list: `- Slow\n  do: ${until('go')}; touch a\n  - Later\n    do: touch b\n` });
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-tasks ~/list --merge; echo "status $?"');
  await terminal.waitFor(/● working +Slow .*\n· pending +Later\n1 running, 1 pending/);
  sandbox.home.write({ go: '' });
  const screen = await terminal.waitFor('status 0');
  expect(screen).toMatch(/✓ merged +Later .* git worktree-undo \w+\n2 merged/);
  expect(screen.match(/Slow/g)).toHaveLength(1);
});

test("send types text and never keys, into the agent's own pane, and not at a dialog", async ({
  repo,
  sandbox,
  tmux,
}) => {
  const answer = `case $line in ask) ${ASKING} ;; *) ${BUSY}; echo "heard <$line>"; ${DONE} ;; esac`;
  sandbox.program('claude', `echo $$ >~/pid; ${DONE}; while read -r line; do ${answer}; done`);
  const { window } = await repo.json('worktree-llm', 'feature', '--detach');
  const wait = () => repo.git('worktree-agent', 'wait', 'feature');
  expect(await wait()).toBe('feature  done');
  tmux.tmux('copy-mode', '-t', window);
  tmux.tmux('split-window', '-t', window, 'cat >~/stray');

  for (const text of ['C-c', '-t $(date) #{pane_id};']) {
    await repo.git('worktree-agent', 'send', 'feature', '--', `${text}\x03`);
    expect(await wait()).toBe('feature  done');
    expect(await repo.git('worktree-agent', 'output', 'feature', '-n', '1')).toBe(`heard <${text}>`);
  }
  const dashboard = await tmux.open(repo, { command: ['git', 'worktree-list', '--watch'] });
  await dashboard.waitFor('feature');
  dashboard.press('j', 't');
  await dashboard.waitFor('Message for claude in feature');
  dashboard.enter('ask');
  await expect.poll(wait).toBe('feature  waiting');
  expect((await repo.json('worktree-agent', 'send', 'feature', 'yes')).error.code).toBe('agent_waiting');
  expect(await repo.git('worktree-agent', 'output', 'feature')).not.toContain('yes');

  expect((await repo.json('worktree-agent', 'stop', 'feature')).stopped).toEqual(['claude']);
  expect([isRunning(sandbox.home.read('pid')), sandbox.home.read('stray')]).toEqual([false, '']);
  expect((await repo.json('worktree-agent', 'send', 'feature', 'hello')).error.code).toBe('agent_not_running');
});

test('send reaches an agent in a pane of the user, but never the shell after Ctrl-Z', async ({ repo, tmux }) => {
  const terminal = await tmux.open(repo);
  terminal.enter(`git worktree-llm feature --agent "sed 's/^/heard /'"`);
  await terminal.waitFor('Starting sed');
  expect((await repo.run('git', ['worktree-agent', 'send', 'feature', '-'], { input: 'hello\n' })).status).toBe(0);
  await terminal.waitFor('heard hello');
  terminal.press('C-z');
  await terminal.waitFor('Stopped');
  expect((await repo.json('worktree-agent', 'send', 'feature', 'touch a')).error.code).toBe('no_window');
});
