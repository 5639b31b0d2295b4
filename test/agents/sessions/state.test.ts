import { rmSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { agentIn, forkIn, plainWorktree, recordingProgram, SETTINGS, StandIn, stateIn } from '../stand-in.ts';

const TURNS = {
  claude: [
    ['SessionStart', { source: 'startup' }, 'idle'],
    ['UserPromptSubmit', {}, 'busy'],
    ['SessionStart', { source: 'compact' }, 'busy'],
    ['PermissionRequest', { tool_name: 'Bash' }, 'waiting'],
    ['PostToolUse', { tool_name: 'Bash' }, 'busy'],
    ['PreToolUse', { tool_name: 'AskUserQuestion' }, 'waiting'],
    ['PostToolUseFailure', { is_interrupt: true }, 'idle'],
    ['StopFailure', { error: 'rate_limit' }, 'failed'],
    ['Stop', {}, 'done'],
    ['Notification', { notification_type: 'idle_prompt' }, 'done'],
    ['SessionEnd', { reason: 'prompt_input_exit' }, undefined],
  ],
  codex: [
    ['UserPromptSubmit', { transcript_path: null }, 'busy'],
    ['PermissionRequest', {}, 'waiting'],
    ['Interrupt', {}, 'done'],
  ],
  gemini: [
    ['BeforeAgent', {}, 'busy'],
    ['Notification', { notification_type: 'ToolPermission' }, 'waiting'],
    ['AfterTool', {}, 'busy'],
    ['AfterAgent', {}, 'done'],
    ['SessionEnd', { reason: 'exit' }, undefined],
  ],
};

async function claudeIn(directory, conversation?) {
  await directory.git('worktree-setup', 'agent', 'claude');
  const agent = new StandIn('claude', directory, conversation);
  await agent.fire('UserPromptSubmit');
  return agent;
}

test.for(Object.keys(TURNS))('the state follows the events of %s', async (name, { repo }) => {
  await repo.git('worktree-setup', 'agent', name);
  const agent = new StandIn(name, repo);
  for (const [event, fields, state] of TURNS[name]) {
    await agent.fire(event, fields);
    expect(await stateIn(repo), event).toBe(state);
  }
});

test('of several conversations, the one that needs the user shows', async ({ repo }) => {
  const [first, second] = [await claudeIn(repo, 'a'), await claudeIn(repo, 'b')];
  await first.fire('PermissionRequest');
  await second.fire('PostToolUse');
  expect(await agentIn(repo)).toMatchObject({ name: 'claude', state: 'waiting', sessions: 2 });
  expect(await repo.git('worktree-status')).toMatch(/Agent +\S+ waiting claude.*\n +Agent +\S+ busy claude/);
  await first.kill();
  expect(await agentIn(repo)).toMatchObject({ state: 'busy', sessions: 1 });
  await second.kill();
  expect(await agentIn(repo)).toBeNull();
});

test('hooks that run together lose no conversation', async ({ repo }) => {
  await repo.git('worktree-setup', 'agent', 'codex');
  const agents = ['a', 'b', 'c', 'd', 'e'].map((id) => new StandIn('codex', repo, id));
  await Promise.all(agents.map((agent) => agent.fire('UserPromptSubmit')));
  expect(await agentIn(repo)).toMatchObject({ state: 'busy', sessions: 5 });
});

test('an event that was overtaken by a later one changes nothing', async ({ repo }) => {
  const agent = await claudeIn(repo);
  const sent = Date.now();
  await agent.fire('Stop', { sent: sent + 1 });
  await agent.fire('PostToolUse', { sent });
  expect(await stateIn(repo)).toBe('done');
});

test("one subagent's progress does not hide another's question", async ({ repo }) => {
  const agent = await claudeIn(repo);
  await agent.fire('PermissionRequest', { agent_id: 'one' });
  await agent.fire('Notification', { notification_type: 'permission_prompt' });
  await agent.fire('PostToolUse', { agent_id: 'two' });
  expect(await stateIn(repo)).toBe('waiting');
  await agent.fire('PostToolUse', { agent_id: 'one' });
  expect(await stateIn(repo)).toBe('busy');
});

test('Escape, for which Claude Code runs no hook, ends busy until the next prompt', async ({ repo, sandbox }) => {
  const agent = await claudeIn(repo);
  const transcript_path = sandbox.root.at('transcript.jsonl').path;
  await agent.fire('PostToolUse', { transcript_path });
  const message = { role: 'user', content: [{ type: 'text', text: '[Request interrupted by user]' }] };
  sandbox.root.write({ [transcript_path]: `${JSON.stringify({ type: 'user', message, timestamp: new Date() })}\n` });
  expect(await stateIn(repo)).toBe('idle');
  await agent.fire('UserPromptSubmit', { transcript_path });
  expect(await stateIn(repo)).toBe('busy');
});

test('a conversation follows its agent to another worktree, and leaves nothing busy behind', async ({ repo }) => {
  const [one, two] = [await plainWorktree(repo, 'one'), await plainWorktree(repo, 'two')];
  const states = () => Promise.all([repo, one, two].map(stateIn));
  const agent = await claudeIn(repo);
  await agent.fire('PostToolUse', { cwd: one.path });
  expect(await states()).toEqual(['idle', 'busy', undefined]);
  await agent.fire('PostToolUse', { cwd: two.path });
  await agent.fire('PostToolUse', { cwd: one.path, agent_id: 'subagent' });
  expect(await states()).toEqual(['idle', undefined, 'busy']);
  await agent.fire('SessionEnd', { cwd: two.path, reason: 'clear' });
  expect(await states()).toEqual([undefined, undefined, undefined]);
});

test('a turn that ends in a nested repository, or outside any, ends where it began', async ({ repo, sandbox }) => {
  const agent = await claudeIn(repo);
  await agent.fire('PermissionRequest', { cwd: (await sandbox.repository('repo/nested')).path });
  expect(await stateIn(repo)).toBe('waiting');
  await agent.fire('Stop', { cwd: sandbox.home.path });
  expect(await stateIn(repo)).toBe('done');
});

test("an agent that outlives its worktree is not taken for the main one's", async ({ repo }) => {
  await repo.git('worktree', 'add', '-q', 'inner');
  const agent = await claudeIn(repo.at('inner'));
  await repo.git('worktree', 'remove', 'inner');
  expect(await agent.runHook('Stop')).toMatchObject({ status: 0, stdout: '' });
  expect(await agentIn(repo)).toBeNull();
  expect(repo.has('.git/worktrees/inner')).toBe(false);
});

test('a hook is silent and succeeds whatever is wrong', async ({ repo, sandbox }) => {
  await repo.git('worktree-setup', 'agent', 'claude');
  const quiet = { status: 0, stdout: '', stderr: '' };
  for (const input of ['', '{', 'null', '[]', '{"hook_event_name":"Stop","cwd":7}', '{"hook_event_name":"Stop"}'])
    expect(await sandbox.home.run('git-worktree--helper', ['agent-event', 'claude'], { input })).toEqual(quiet);
  const { command } = JSON.parse(sandbox.home.read(SETTINGS.claude)).hooks.Stop[0].hooks[0];
  const uninstalled = { PATH: sandbox.root.at('tools').path };
  expect(await repo.run('sh', ['-c', command], { env: uninstalled })).toEqual(quiet);

  repo.write({ '.git/worktree-llm/checkout/agents.json': '{"ver' });
  expect(await agentIn(repo)).toBeNull();
  await claudeIn(repo);
  expect(await stateIn(repo)).toBe('busy');
});

test('a change to waiting or done notifies once, and the agent does not wait for that', async ({ repo, sandbox }) => {
  const desktop = recordingProgram(sandbox, 'notify-send');
  const told = recordingProgram(sandbox, 'tell', 'while test -e "$HOME/hold"; do sleep 0.1; done');
  sandbox.home.write({ hold: '' });
  await repo.git('config', 'worktree-llm.notify', 'true');
  await repo.git('config', 'worktree-llm.notifyCommand', 'tell "$WORKTREE_AGENT_STATE" "$WORKTREE_BRANCH"');
  const branch = 'a$(false);b';
  const agent = await claudeIn(await plainWorktree(repo, branch));
  await agent.fire('PermissionRequest');
  await expect.poll(told).toHaveLength(1);
  await agent.fire('Notification', { notification_type: 'permission_prompt' });
  await agent.fire('Stop');
  await expect.poll(told).toEqual([
    ['waiting', branch],
    ['done', branch],
  ]);
  await expect.poll(() => desktop().map((call) => call.at(-1))).toContain(`claude is done in ${branch}`);
  rmSync(sandbox.home.at('hold').path);
});

test('an invalid notify setting does not keep notifyCommand from running', async ({ repo, sandbox }) => {
  const told = recordingProgram(sandbox, 'tell');
  await repo.git('config', 'worktree-llm.notify', 'always');
  await repo.git('config', 'worktree-llm.notifyCommand', 'tell "$WORKTREE_AGENT_STATE"');
  await repo.attempt('worktree--helper', 'agent-notify', 'claude', 'done');
  expect(told()).toEqual([['done']]);
});

const OPENCODE = `
import plugin from './plugin.mjs';
import { on } from 'node:events';
const events = (async function* () {
  for await (const [text] of on(process, 'message')) yield text;
})();
const directory = process.cwd();
if (process.argv[2] === '2') plugin.setup({ location: { directory }, event: { subscribe: () => events } });
else {
  const hooks = await plugin.server({ directory });
  for await (const event of events) await hooks.event({ event });
}`;

test.for([
  [
    '1',
    'properties',
    ['session.status', { status: { type: 'busy' } }],
    ['session.status', { status: { type: 'idle' } }],
  ],
  ['2', 'data', ['session.execution.started'], ['session.execution.succeeded']],
])('the plugin reports the events of OpenCode %s', async ([version, envelope, busy, idle], { repo, sandbox }) => {
  await repo.git('worktree-setup', 'agent', 'opencode');
  const plugin = sandbox.home.read('.config/opencode/plugins/git-worktree-llm.js');
  sandbox.root.write({ 'plugin.mjs': plugin, 'opencode.mjs': OPENCODE });
  const child = forkIn(repo, 'opencode.mjs', version);
  const emit = (sessionID, [type, details]) => child.send({ type, [envelope]: { sessionID, ...details } });
  const shows = (state) => expect.poll(() => agentIn(repo)).toMatchObject({ name: 'opencode', state, sessions: 1 });

  await shows('idle');
  emit('main', busy);
  await shows('busy');
  emit('sub', ['session.created', { info: { id: 'sub', parentID: 'main' } }]);
  emit('sub', busy);
  emit('sub', ['permission.asked']);
  await shows('waiting');
  emit('sub', ['permission.replied']);
  emit('sub', idle);
  await shows('busy');
  emit('main', idle);
  await shows('done');
});
