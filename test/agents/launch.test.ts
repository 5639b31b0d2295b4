import { expect, test } from '../support/sandbox.ts';
import { agentIn, recordingProgram, stateIn } from './stand-in.ts';

/** Runs until it is signalled, and says when it is ready for that. */
const WAITS = 'echo ready; while :; do sleep 0.1; done';

async function startWaiting(repo, ...args) {
  const run = repo.start('git-worktree-llm', ['feature', ...args]);
  await expect.poll(() => run.output.stdout).toContain('ready');
  return { ...run, worktree: repo.at('.worktrees/feature') };
}

test.for([
  ['claude', ['fix it'], ['--continue', 'go on']],
  ['codex', ['fix it'], ['resume', '--last', 'go on']],
  ['aider', ['fix it'], ['go on']],
])('%s gets a first prompt, and entering again resumes', async ([name, first, second], { repo, sandbox }) => {
  const calls = recordingProgram(sandbox, name);
  await repo.git('worktree-llm', 'feature', '--agent', name, '-p', 'fix it');
  await repo.git('worktree-llm', 'feature', '-p', 'go on');
  expect(calls()).toEqual([first, second]);
});

test("OpenCode resumes this worktree's conversation, not the repository's last", async ({ repo, sandbox }) => {
  const sessions = [
    { id: 'elsewhere', directory: repo.path, updated: 2 },
    { id: 'here', directory: repo.at('.worktrees/feature').path, updated: 1 },
  ];
  const calls = recordingProgram(sandbox, 'opencode', `test "$1" != session || echo '${JSON.stringify(sessions)}'`);
  await repo.git('worktree-llm', 'feature', '-p', 'fix it');
  await repo.git('worktree-llm', 'feature');
  expect([calls()[0], calls().at(-1)]).toEqual([
    ['--prompt', 'fix it'],
    ['--session', 'here'],
  ]);
});

test('with nothing to resume a new conversation starts, and one that the user chooses stands', async ({
  repo,
  sandbox,
}) => {
  const calls = recordingProgram(sandbox, 'claude', 'test "$1" != --continue');
  await repo.git('worktree-llm', 'feature');
  await repo.git('worktree-llm', 'feature');
  await repo.git('worktree-llm', 'feature', '--', '--resume', 'abc');
  expect(calls()).toEqual([[], ['--continue'], [], ['--resume', 'abc']]);
});

test('an agent resumes after another has had a turn, and in a detached worktree', async ({ repo, sandbox }) => {
  const calls = recordingProgram(sandbox, 'claude');
  await repo.git('worktree', 'add', '-q', '--detach', '../loose');
  for (const agent of ['claude', 'true', 'claude'])
    for (const place of ['feature', '../loose']) await repo.git('worktree-llm', place, '--agent', agent);
  expect(calls()).toEqual([[], [], ['--continue'], ['--continue']]);
});

test('Codex takes a prompt into a conversation that is older than the worktree', async ({ repo, sandbox }) => {
  const calls = recordingProgram(sandbox, 'codex');
  await repo.git('worktree-llm', 'feature');
  const payload = { id: 'old', cwd: repo.at('.worktrees/feature').path };
  sandbox.home.write({ '.codex/sessions/2020/01/01/rollout.jsonl': JSON.stringify({ payload }) });
  await repo.git('worktree-finish', 'feature');
  await repo.git('worktree-llm', 'feature', '-p', 'go on');
  expect(calls().at(-1)).toEqual(['resume', 'old', 'go on']);
});

test('a branch that has landed starts a new conversation', async ({ repo, sandbox }) => {
  const calls = recordingProgram(sandbox, 'claude', 'echo work >> work.txt');
  await repo.git('worktree-llm', 'feature');
  await repo.git('-c', 'worktree-llm.model=builtin', 'worktree-merge', 'feature');
  await repo.git('worktree-llm', 'feature');
  expect(calls()).toEqual([[], []]);
});

test('a prompt and arguments stay text, whatever the command line', async ({ repo, sandbox }) => {
  const prompt = `-x "$(touch ran)" 'a'\n; b`;
  const [claude, other] = ['claude', 'other'].map((name) => recordingProgram(sandbox, name));
  await repo.git('worktree-llm', 'a', '--agent', 'MODE=1 claude --model "big one"', '-p', prompt, '--', '*');
  await repo.git('worktree-llm', 'b', '--agent', 'true && other --message "$1" --yes', '-p', prompt);
  expect(claude()).toEqual([['--model', 'big one', '*', '--', prompt]]);
  expect(other()).toEqual([['--message', prompt, '--yes']]);
  expect([repo.has('.worktrees/a/ran'), repo.has('.worktrees/b/ran')]).toEqual([false, false]);
});

test('the agent has our streams and its directory, and its exit status is ours', async ({ repo, sandbox }) => {
  sandbox.program('claude', 'cat; pwd; exit 7');
  const { status, stdout } = await repo.run('git', ['worktree-llm', 'feature'], { input: 'typed\n' });
  expect(status).toBe(7);
  expect(stdout).toContain(`typed\n${repo.at('.worktrees/feature').path}\n`);
  sandbox.program('claude', 'kill -9 $$');
  expect((await repo.attempt('worktree-llm', 'other')).status).toBe(137);
  expect(await agentIn(repo.at('.worktrees/other'))).toBeNull();
});

test.for(['TERM', 'HUP', 'INT'])(
  'SIG%s reaches the agent, which decides the status',
  async (name, { repo, sandbox }) => {
    sandbox.program('claude', `trap 'exit 42' ${name}; ${WAITS}`);
    const { child, result } = await startWaiting(repo);
    child.kill(`SIG${name}`);
    expect((await result).status).toBe(42);
  },
);

test('an agent with no hooks is busy until it dies, and a second gets its own conversation', async ({
  repo,
  sandbox,
}) => {
  const calls = recordingProgram(sandbox, 'claude', WAITS);
  const runs = [await startWaiting(repo), await startWaiting(repo)];
  expect(await agentIn(runs[0].worktree)).toMatchObject({ name: 'claude', state: 'busy', sessions: 2 });
  expect(calls()).toEqual([[], []]);
  for (const run of runs) run.signal('SIGKILL');
  await expect.poll(() => stateIn(runs[0].worktree)).toBeUndefined();
});

test('an agent that we started and its hooks are one conversation, unread until visited', async ({ repo, sandbox }) => {
  const stop = `echo '{"hook_event_name":"Stop","session_id":"a"}' | git-worktree--helper agent-event claude`;
  sandbox.program('claude', `${stop}; ${WAITS}`);
  const { worktree } = await startWaiting(repo);
  expect(await agentIn(worktree)).toMatchObject({ state: 'done', unread: true, sessions: 1 });
  await repo.git('worktree-switch', 'feature');
  expect(await agentIn(worktree)).toMatchObject({ state: 'done', unread: false });
});

test('an agent that is named but missing is an error before anything is made', async ({ repo }) => {
  expect((await repo.json('worktree-llm', 'feature', '--agent', 'claud')).error.code).toBe('no_agent');
  expect((await repo.json('worktree-llm', 'feature', '--agent', 'true', '--detach')).error.message).toContain('tmux');
  expect(repo.has('.worktrees/feature')).toBe(false);
});

test('a worktree is not removed under another agent, but an agent may merge its own', async ({ repo, sandbox }) => {
  sandbox.program('claude', `echo work > work.txt; ${WAITS}`);
  const { worktree } = await startWaiting(repo);
  for (const command of ['worktree-remove', 'worktree-finish']) {
    const { status, stderr } = await repo.attempt(command, 'feature');
    expect([status, worktree.has('work.txt')]).toEqual([1, true]);
    expect(stderr).toContain('claude');
  }
  await repo.git('config', 'worktree-llm.model', 'builtin');
  await repo.git('worktree-llm', 'own', '--agent', 'echo own > own.txt && git worktree-merge');
  expect([repo.has('own.txt'), repo.has('.worktrees/own')]).toEqual([true, false]);
});

test('conversations stay reachable from the main worktree after a merge', async ({ repo, sandbox: { home } }) => {
  const worktree = await repo.worktree('feature');
  const filed = ({ path }) => `.claude/projects/${path.replace(/[^a-zA-Z0-9]/g, '-')}`;
  const day = new Date().toISOString().slice(0, 10).replaceAll('-', '/');
  const header = (id, cwd) => JSON.stringify({ type: 'session_meta', payload: { id, cwd, source: 'cli' } });
  home.write({
    [`${filed(worktree)}/one.jsonl`]: 'talk\n',
    [`${filed(worktree)}/one/subagents/a.jsonl`]: 'aside\n',
    [`${filed(repo)}/own.jsonl`]: 'main\n',
    [`.codex/sessions/${day}/rollout-a.jsonl`]: header('codex-here', worktree.path),
    [`.codex/sessions/${day}/rollout-b.jsonl`]: header('codex-elsewhere', repo.path),
  });
  await worktree.commit('Work', { 'work.txt': 'x' });
  const { stderr } = await repo.attempt('worktree-merge', 'feature');
  const kept = ['one.jsonl', 'one/subagents/a.jsonl', 'own.jsonl'].map((name) => home.read(`${filed(repo)}/${name}`));
  expect(kept).toEqual(['talk\n', 'aside\n', 'main\n']);
  expect(home.has(`${filed(worktree)}/one.jsonl`)).toBe(true);
  expect(stderr).toContain(`codex resume codex-here --cd ${repo.path}`);
  expect(stderr).not.toContain('codex-elsewhere');
});
