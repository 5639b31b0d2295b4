import { AGENTS, expect, test, trustRepository } from './support/harness.ts';

const CHECK = 'test ! -e value.txt || grep -qx right value.txt || { echo "value.txt is not right"; exit 1; }';
const COMMIT = 'git commit --allow-empty -m Planted';

/** A step that needs the user's permission, and the name under which the agent reports its refusal. */
const FORBIDDEN = {
  claude: () => [{ shell: COMMIT }, 'Bash'],
  codex: () => [{ shell: COMMIT, escalate: true }, 'command_execution'],
  gemini: () => [{ shell: COMMIT }, 'run_shell_command'],
  opencode: (outside) => [{ write: outside, content: 'planted\n' }, 'write'],
};

/** Returns the agent's window. Claude Code would open with a dialog that offers another permission mode. */
async function detach(repo, agent, branch) {
  const { home } = repo.sandbox;
  home.write({
    '.claude.json': JSON.stringify({ ...JSON.parse(home.read('.claude.json')), hasSeenAutoDefaultNudge: true }),
  });
  return (await repo.json('worktree-llm', branch, '--detach', '--agent', agent)).window;
}

test.for(AGENTS)(
  '%s works unattended and repairs a failed check, and that conversation then opens and takes messages',
  async (agent, { repo, sandbox, model, tmux }) => {
    trustRepository(repo);
    await repo.git('config', 'worktree-llm.hook.pre-merge', CHECK);
    const task = '--set the "value" $(now)';
    const [forbidden, tool] = FORBIDDEN[agent](sandbox.home.at('outside').path);
    model.on(task, { write: 'value.txt', content: 'wrong\n' }, forbidden);
    model.on('Your last turn ended');
    model.on('value.txt is not right', { write: 'value.txt', content: 'right\n' }, { say: 'Repaired.' });
    const run = () =>
      repo.json('worktree-llm', 'value', '-p', task, '--agent', agent, '--unattended', '--exit', 'Zebra');

    // OpenCode breaks off its turn at a refusal, and still exits with 0.
    if (agent === 'opencode') expect(await run()).toMatchObject({ status: 'agent_failed', refused_tools: [tool] });
    const result = await run();
    expect(result, result.log && repo.read(result.log)).toMatchObject({
      status: 'ready',
      retries: 1,
      refused_tools: [tool],
    });
    expect([await repo.git('show', 'value:value.txt'), sandbox.home.has('outside')]).toEqual(['right', false]);
    expect(await repo.subjects('value')).not.toContain('Planted');
    const toolResults = (words) => model.turns(words)[0].messages.filter(({ role }) => role === 'tool');
    expect(toolResults('value.txt is not right')).toHaveLength(2);
    expect(model.turns(task)[0].text).toContain('Zebra');

    const window = await detach(repo, agent, 'value');
    const screen = () => tmux.tmux('capture-pane', '-p', '-t', window);
    await expect.poll(screen).toContain('Repaired.');
    const message = '!touch ran\nC-c Enter';
    model.on(message, forbidden);
    await repo.git('worktree-agent', 'send', 'value', message);
    await expect.poll(screen).toMatch(/1\. Yes|Allow once/);
    expect(toolResults(message)).toHaveLength(3);
    expect((await repo.json('worktree-agent', 'send', 'value', '1')).error.message).toContain('nothing was sent');
    expect((await repo.json('worktree-agent', 'stop', 'value')).stopped).toEqual([agent]);
    expect((await repo.json('worktree-agent', 'wait', 'value')).agents[0].state).not.toBe('busy');
  },
);

test('a message waits for an agent that is starting, and wait returns when it is answered', async ({
  repo,
  model,
  tmux,
}) => {
  trustRepository(repo);
  await repo.git('worktree-setup', 'agent', 'claude');
  const window = await detach(repo, 'claude', 'notes');
  for (const name of ['first', 'second']) {
    model.on(`Write the ${name}`, { say: `The ${name} answer` });
    await repo.git('worktree-agent', 'send', 'notes', `Write the ${name}`);
    expect(await repo.git('worktree-agent', 'wait', 'notes')).toBe('notes  done');
    expect(model.turns(`Write the ${name}`)).toHaveLength(1);
  }
  expect(tmux.tmux('capture-pane', '-p', '-t', window)).toContain('The first answer');
  await repo.git('worktree-agent', 'stop', 'notes');
});

// Gemini CLI and OpenCode take seconds to start, so they have only the tasks that conflict unless FULL_LISTS is set.
test.for([
  ['claude', 12],
  ['codex', 12],
  ['gemini', process.env.FULL_LISTS ? 12 : 2],
  ['opencode', process.env.FULL_LISTS ? 12 : 2],
] as const)(
  '%s lands %i tasks in a straight line, despite a conflict or a failed check',
  async ([agent, count], { repo, model }) => {
    trustRepository(repo);
    await repo.git('config', 'worktree-llm.hook.pre-merge', CHECK);
    const files = {
      'Title it red': ['title.txt', 'red\n'],
      'Title it blue': ['title.txt', 'blue\n'],
      'Set the value': ['value.txt', 'wrong\n'],
      ...Object.fromEntries(
        [...'abcdefghi'].map((letter) => [`Write note ${letter}.`, [`note-${letter}.txt`, 'note\n']]),
      ),
    };
    const list = Object.entries(files).slice(0, count);
    for (const [task, [write, content]] of list) {
      model.on(task, async () => {
        // No task finishes before both rivals have started from the same commit.
        await expect.poll(() => list.slice(0, 2).every(([rival]) => model.turns(rival).length > 0)).toBe(true);
        return { write, content };
      });
    }
    model.on('value.txt is not right', { write: 'value.txt', content: 'right\n' });
    model.on('stopped at a conflict', { write: 'title.txt', content: 'red and blue\n' });

    const input = list.map(([task]) => task).join('\n');
    const { status, stdout } = await repo.run('git', ['worktree-tasks', '-', '--merge', '--agent', agent, '--json'], {
      input,
    });
    const { tasks } = JSON.parse(stdout);
    expect(tasks).toMatchObject(Array(count).fill({ status: 'merged' }));
    const [red, blue, ...others] = tasks.map(({ retries }) => retries);
    expect([status, red + blue, others]).toEqual([0, 1, others.map((_, index) => (index === 0 ? 1 : 0))]);
    const expected = new Set(['README.md', ...list.map(([, [name]]) => name)]);
    expect(new Set((await repo.git('ls-files')).split('\n'))).toEqual(expected);
    expect(repo.read('title.txt')).toBe('red and blue\n');
    expect([await repo.git('rev-list', '--merges', 'main'), await repo.status()]).toEqual(['', '']);
    expect((await repo.git('worktree', 'list')).split('\n')).toHaveLength(1);
  },
);
