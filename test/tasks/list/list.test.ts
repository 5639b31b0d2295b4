import { expect, projectRoot, test } from '../../support/sandbox.ts';
import { hang, isRunning, setCheck, shellAgent, until } from '../support.ts';

function listOf(repo, ...lines) {
  repo.sandbox.home.write({ 'tasks.md': lines.join('\n') });
  return repo.sandbox.home.at('tasks.md').path;
}

const statuses = ({ tasks }) => tasks.map(({ status }) => status);

test("a child starts from its parent's work, a failure stops only its children, and no success is repeated", async ({
  repo,
  sandbox,
}) => {
  const prompts = await shellAgent(repo);
  const file = listOf(
    repo,
    '- Parent do: echo a >a',
    '  - Child do: cp a b',
    '- Shaky do: test -e ~/steady && touch c',
    '  - Orphan do: cp c d',
  );
  const { status, stdout } = await repo.attempt('worktree-tasks', file);
  expect(status).toBe(1);
  expect(stdout).toMatch(/✓ ready +Parent .* 1 file \+1 /);
  expect(stdout).toContain('2 ready, 1 agent failed, 1 skipped');
  expect(stdout).toContain('Next: git worktree-merge child-do-cp-b');
  expect(await repo.subjects()).toEqual(['Add readme']);

  sandbox.home.write({ steady: '' });
  expect(statuses(await repo.json('worktree-tasks', file, '--dry-run'))).toEqual([
    'ready',
    'ready',
    'pending',
    'pending',
  ]);
  expect(statuses(await repo.json('worktree-tasks', file, '--merge'))).toEqual(Array(4).fill('merged'));
  expect(await repo.git('ls-files')).toBe('README.md\na\nb\nc\nd');
  expect((await repo.json('worktree-tasks', file, '--merge')).tasks.every(({ earlier }) => earlier)).toBe(true);
  expect(prompts()).toHaveLength(5);
  expect(statuses(await repo.json('worktree-tasks', file, '--restart', '--dry-run'))).toEqual(Array(4).fill('pending'));
});

test.for(['SIGINT', 'SIGKILL'] as const)(
  'after %s no agent is left running, and the same command goes on',
  async (signal, { repo, sandbox }) => {
    const prompts = await shellAgent(repo);
    const stuck = `test -e half && touch whole || { touch half; trap '' INT; ${hang('pid')}; }`;
    const file = listOf(repo, 'First do: touch a', `Second do: ${stuck}`, 'Third do: touch c');
    const args = ['worktree-tasks', file, '--merge', '--jobs', '1'];
    const run = repo.start('git-worktree-tasks', args.slice(1));
    await expect.poll(() => sandbox.home.has('pid')).toBe(true);
    expect((await repo.json(...args)).error.code).toBe('operation_in_progress');
    run.signal(signal);
    expect((await run.result).status).toBe(signal === 'SIGINT' ? 130 : null);
    await expect.poll(() => isRunning(sandbox.home.read('pid'))).toBe(false);

    expect(statuses(await repo.json(...args))).toEqual(['merged', 'merged', 'merged']);
    expect(await repo.git('ls-files')).toBe('README.md\na\nc\nhalf\nwhole');
    expect(prompts().map((prompt) => prompt.split(' ')[0])).toEqual(['First', 'Second', 'Second', 'Third']);
  },
);

test('a task that was merged by hand is not done again, and one that was thrown away is', async ({ repo }) => {
  const prompts = await shellAgent(repo);
  const file = listOf(repo, 'do: touch one', 'do: touch two');
  const [one, two] = (await repo.json('worktree-tasks', file)).tasks;
  await repo.git('worktree-merge', one.branch, '--delete-branch');
  await repo.git('worktree-remove', two.branch, '--force', '--delete-branch');
  expect((await repo.json('worktree-tasks', file)).tasks).toMatchObject([
    { status: 'merged', earlier: true },
    { status: 'ready', earlier: false },
  ]);
  expect(prompts()).toHaveLength(3);
});

test('with several agents each attempts each task, and the summary has the commands to compare and merge', async ({
  repo,
  sandbox,
}) => {
  for (const name of ['ada', 'bob']) sandbox.program(name, `echo ${name} >>author`);
  const { status, stdout } = await repo.run('git', ['worktree-tasks', '-', '--agent', 'ada', '--agent', 'bob'], {
    input: '- Sign\n  - Again\n',
  });
  expect(status).toBe(0);
  expect(stdout).toContain('Compare: git diff sign-ada sign-bob\n  Next: git worktree-merge sign-bob');
  expect([await repo.git('show', 'again-bob:author'), repo.has('author')]).toEqual(['bob\nbob', false]);
});

test('tasks that wait to merge share one run of the checks, and undo takes back each landing', async ({
  repo,
  sandbox,
}) => {
  await shellAgent(repo);
  await repo.git('config', 'worktree-llm.mergeBatch', '8');
  await setCheck(repo, `echo run >>~/checks; ${until('go')}`);
  const later = ['b', 'c', 'd'].map((name) => `do: ${until('checks')}; touch ${name}`);
  const run = repo.json('worktree-tasks', listOf(repo, 'do: touch a', ...later), '--merge');
  const runs = repo.at('.git/worktree-llm/runs').path;
  const queued = () => repo.run('sh', ['-c', `cat ${runs}/*.log | grep -c 'Waiting for main'`]);
  await expect.poll(async () => (await queued()).stdout).toBe('3\n');
  sandbox.home.write({ go: '' });
  const { tasks } = await run;
  expect(tasks).toMatchObject(Array(4).fill({ status: 'merged', size: { commits: 1, files: 1 } }));
  expect(sandbox.home.read('checks')).toBe('run\nrun\n');
  expect(tasks[0].next).toBe(`git revert ${tasks[0].commit.slice(0, 7)}`);
  for (const commit of (await repo.git('rev-list', '-4', 'main')).split('\n'))
    await repo.git('worktree-undo', tasks.find((task) => task.commit === commit).branch);
  expect(await repo.git('ls-files')).toBe('README.md');
});

test('a task reaches its agent as it was written', async ({ repo, sandbox }) => {
  sandbox.program('scribe', 'printf %s "$1" >task; test $# = 2 && test "$2" = extra');
  const tasks = ['--help', `$(touch ~/ran) \`touch ~/ran\`; "it's" {{ branch }}`, '修正 \x1b[2J 🙂'];
  const file = listOf(repo, ...tasks.map((task) => `1. ${task}`));
  const { status, stdout } = await repo.attempt('worktree-tasks', file, '--agent', 'scribe', '--', 'extra');
  expect([status, stdout.includes('\x1b'), sandbox.home.has('ran')]).toEqual([0, false, false]);
  const done = await repo.json('worktree-tasks', file, '--agent', 'scribe');
  expect(done.tasks.map(({ path }) => repo.at(path).read('task'))).toEqual(tasks);
});

test('fifty tasks that print without restraint take under 150 MB, and their results are still read', async ({
  repo,
  sandbox,
}) => {
  const said = (text) => `${JSON.stringify({ type: 'assistant', message: { content: [{ text }] } })}\n`;
  const result = { type: 'result', result: '"\x01é'.repeat(250_000), permission_denials: [{ tool_name: 'Bash' }] };
  sandbox.home.write({
    noise: said('é').repeat(2000) + said('é'.repeat(900_000)) + JSON.stringify(result),
    'peak.cjs': "process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));",
  });
  sandbox.program('claude', 'cat ~/noise');
  const file = listOf(repo, ...Array.from({ length: 50 }, (_, index) => `Task ${index} of many`));
  const command = ['-r', sandbox.home.at('peak.cjs').path, `${projectRoot}/bin/git-worktree-tasks`];
  const { stdout, stderr } = await repo.run('node', [...command, file, '--jobs', '50', '--json']);
  expect(JSON.parse(stdout).tasks).toMatchObject(Array(50).fill({ status: 'no_change', refused_tools: ['Bash'] }));
  expect(Number(/peak (\d+)/.exec(stderr)?.[1])).toBeLessThan(150_000);
});

test('a list in UTF-16 is read, and one that is missing or too large is refused', async ({ repo }) => {
  await shellAgent(repo);
  repo.write({
    wide: Buffer.from('\ufeff- Café\r\n\tau lait\r\n', 'utf16le'),
    many: 'task\n'.repeat(1001),
    large: 'x'.repeat(1_000_001),
    long: 'x'.repeat(100_001),
  });
  expect((await repo.json('worktree-tasks', 'wide', '--dry-run')).tasks[0].task).toBe('Café\nau lait');
  for (const name of ['many', 'large', 'long', 'missing', '.'])
    expect((await repo.json('worktree-tasks', name)).error.code, name).toBe('invalid_file');
  expect(await repo.git('branch')).toBe('* main');
});
