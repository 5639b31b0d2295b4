import { readdirSync } from 'node:fs';
import { expect, projectRoot, test } from '../../support/sandbox.ts';

test('a value may start with a dash, short flags join, and --no- turns a default off', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('One', { a: '1' });
  topic.write({ b: '1' });
  await topic.git('-c', 'worktree-llm.squash=true', 'worktree-merge', '--no-squash', '-dm', '--help is not asked for');
  expect([await repo.subjects(), await repo.git('branch')]).toEqual([
    ['--help is not asked for', 'One', 'Add readme'],
    '* main',
  ]);
});

test.for([
  [[], 'The <branch> is missing'],
  [['a', 'b'], 'no place for the argument "b"'],
  [['a', '--base'], '--base needs a value'],
  [['a', '--fetch=yes'], 'Did you mean --fetch?'],
  [['a', '-v-'], 'Unknown option -v-'],
  [['a', '--no-base'], 'Unknown option --no-base'],
  [['a', '--branch', 'b'], 'no place for the argument'],
  [['a', '--cary'], 'Did you mean --carry?'],
])('wrong usage %j exits 2 and says why', async ([args, reason], { repo }) => {
  expect(await repo.attempt('worktree-create', ...args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(reason),
  });
});

test.for([['-dmAdd b'], ['-d', '-m=Add b'], ['--message=Add b', '--delete-branch'], ['-m', 'No', '-dm', 'Add b']])(
  'the spelling %j gives a message and deletes the branch',
  async (args, { repo }) => {
    (await repo.worktree('topic')).write({ b: '1' });
    await repo.git('worktree-merge', 'topic', ...args);
    expect([(await repo.subjects())[0], await repo.git('branch')]).toEqual(['Add b', '* main']);
  },
);

test('a value is taken whole, whatever it looks like', async ({ repo }) => {
  for (const text of ['--', '- one', '=a=b', '-h', '--version']) {
    await repo.git('worktree-create', '--description', text, 'topic');
    expect(await repo.git('worktree-status', 'topic', '--get', 'description')).toBe(text);
  }
});

test('a flag that begins with --no- can itself be negated', async ({ repo }) => {
  await repo.git('config', 'worktree-llm.hook.pre-start', 'touch ran');
  expect((await repo.worktree('off', '--no-hooks')).has('ran')).toBe(false);
  expect((await repo.worktree('on', '--no-hooks', '--no-no-hooks')).has('ran')).toBe(true);
});

test('every command prints the version', async ({ repo, sandbox }) => {
  const { version } = JSON.parse(sandbox.root.at(projectRoot).read('package.json'));
  expect(await sandbox.home.git('worktree-llm', '--version')).toBe(`git-worktree-llm ${version}`);
  expect(await repo.json('worktree-setup', '--version')).toEqual({ version });
});

test('git worktree-help has a line for each command, and shows the help of one', async ({ sandbox }) => {
  const listing = await sandbox.home.git('worktree-help');
  for (const file of readdirSync(`${projectRoot}/bin`).filter((name) => /^git-(?!.*--)/.test(name))) {
    expect(listing).toMatch(new RegExp(`^  ${file.replace('-', ' ')} .*\\w`, 'm'));
  }
  expect(await sandbox.home.git('worktree-help', 'merge')).toBe(await sandbox.home.git('worktree-merge', '-h'));
  expect(await sandbox.home.git('worktree-help', 'setup', 'shell')).toContain('Usage: git worktree-setup shell [');
  expect((await sandbox.home.json('worktree-help', 'marge')).error.hint).toBe('Did you mean worktree-merge?');
});

test.for([
  [['fix', 'the', 'bug'], "run git worktree-llm -p 'fix the bug'"],
  [['login', 'Add a page'], "run git worktree-llm login -p 'Add a page'"],
  [['-p', 'fix', 'the', 'bug'], 'Put the task in quotes'],
])('a task that is typed as %j gets a hint on how to give it', async ([args, hint], { repo }) => {
  expect(await repo.attempt('worktree-llm', ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(hint),
  });
});
