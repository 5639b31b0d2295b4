// An agent that merges or finishes the worktree in which it works.
import { expect, test } from '../support/sandbox.ts';

/** Runs the script, says so, and stays until its standard input ends or it is signalled. */
function agentThat(sandbox, script) {
  sandbox.program(
    'claude',
    `echo work > work.txt\n${script}\necho ready\nuntil test -e "$HOME/exit"; do sleep 0.1; done`,
  );
}

async function start(directory, program, ...args) {
  const run = directory.start(program, args);
  await expect.poll(() => run.output.stdout).toContain('ready');
  const exit = () => {
    directory.sandbox.home.write({ exit: '' });
    return run.result;
  };
  return { ...run, exit };
}

test.beforeEach(({ repo }) => repo.git('config', 'worktree-llm.model', 'builtin').then(() => {}));

test('the work lands at once, the worktree and branch go at the exit, and one undo takes all back', async ({
  repo,
  sandbox,
}) => {
  agentThat(sandbox, 'git worktree-merge --delete-branch --json > "$HOME/result"');
  const agent = await start(repo, 'git', 'worktree-llm', 'topic');
  expect(JSON.parse(sandbox.home.read('result'))).toMatchObject({ removed: false, removal_postponed: true });
  expect([repo.has('work.txt'), repo.has('.worktrees/topic')]).toEqual([true, true]);
  expect(await repo.git('branch', '--list', 'topic')).toContain('topic');

  expect((await agent.exit()).status).toBe(0);
  expect([repo.has('.worktrees/topic'), await repo.git('branch', '--list', 'topic')]).toEqual([false, '']);
  await repo.git('worktree-undo');
  expect([repo.has('work.txt'), repo.has('.worktrees/topic/work.txt')]).toEqual([false, true]);
});

test.for([
  ['uncommitted work', 'echo more > more.txt'],
  ['new commits', 'git commit -q --allow-empty -m More'],
])('a worktree that has %s by then stays', async ([reason, script], { repo, sandbox }) => {
  agentThat(sandbox, `git worktree-merge --delete-branch; ${script}`);
  const { status, stderr } = await (await start(repo, 'git', 'worktree-llm', 'topic')).exit();
  expect([status, repo.has('.worktrees/topic')]).toEqual([0, true]);
  expect(stderr).toContain(reason);
});

test('a worktree whose merge was undone stays', async ({ repo, sandbox }) => {
  agentThat(sandbox, 'git add -A; git commit -q -m Work; git worktree-merge');
  const agent = await start(repo, 'git', 'worktree-llm', 'topic');
  await repo.git('worktree-undo');
  await agent.exit();
  expect([repo.has('work.txt'), repo.has('.worktrees/topic')]).toEqual([false, true]);
});

test('an agent that the user started, with no hooks, keeps a finished worktree until it is killed', async ({
  repo,
  sandbox,
}) => {
  agentThat(sandbox, 'git worktree-finish');
  const worktree = await repo.worktree('topic');
  const agent = await start(worktree, 'claude');
  expect([await repo.git('show', 'topic:work.txt'), worktree.has()]).toEqual(['work', true]);
  agent.signal('SIGKILL');
  await expect.poll(() => worktree.has()).toBe(false);
});

test('an agent that stands elsewhere removes the worktree at once', async ({ repo, sandbox }) => {
  const worktree = await repo.worktree('topic');
  await worktree.commit('Work', { 'work.txt': 'work\n' });
  sandbox.program('claude', 'git worktree-merge topic --json; true');
  expect(JSON.parse((await repo.run('claude', [])).stdout).removed).toBe(true);
});

test('an agent that is handed a conflict may finish the merge itself', async ({ repo, sandbox }) => {
  await (await repo.worktree('topic')).commit('Ours', { 'README.md': 'ours\n' });
  await repo.commit('Theirs', { 'README.md': 'theirs\n' });
  sandbox.program('claude', 'echo both > README.md && git add -A && git worktree-merge --continue && git status');
  await repo.git('worktree-merge', 'topic', '--resolve');
  expect([repo.read('README.md'), repo.has('.worktrees/topic')]).toEqual(['both\n', false]);
  await repo.git('worktree-undo');
  expect([repo.read('README.md'), repo.has('.worktrees/topic')]).toEqual(['theirs\n', true]);
});
