import { readdirSync } from 'node:fs';
import { expect, test } from '../support/sandbox.ts';
import { expectFailure } from '../worktree/support.ts';

const problems = ({ checks }) => checks.filter(({ status }) => status === 'problem').map(({ message }) => message);

test('it shows each setting with its origin, in a repository and outside one', async ({ repo, sandbox }) => {
  await repo.git('config', '--global', 'worktree-llm.keepDays', '3');
  for (const directory of [repo, sandbox.home]) {
    const result = await directory.json('worktree-doctor');
    expect(problems(result)).toEqual([]);
    expect(result.settings).toContainEqual({
      key: 'worktree-llm.keepDays',
      value: '3',
      origin: `file:${sandbox.home.path}/.gitconfig`,
    });
    expect(result.settings).toContainEqual({ key: 'worktree-llm.squash', value: 'false', origin: 'default' });
  }
});

test('it names bad settings, a missing key and a missing agent, and shows no password', async ({ repo }) => {
  const settings = {
    squash: 'maybe',
    modle: 'x',
    model: 'openai',
    agent: 'nobody',
    'hook.post-start': 'psql postgres://me:hunter2hunter2@localhost/db',
  };
  for (const [key, value] of Object.entries(settings)) await repo.git('config', `worktree-llm.${key}`, value);
  const { status, stdout } = await repo.attempt('worktree-doctor');
  expect(status).toBe(1);
  for (const text of ['must be true or false', 'Did you mean worktree-llm.model?', 'OPENAI_API_KEY', 'nobody'])
    expect(stdout).toContain(text);
  expect(stdout).not.toContain('hunter2');
});

test('--fix sets damaged state aside and drops the records of branches that have gone', async ({ repo }) => {
  await repo.git('worktree', 'remove', (await repo.worktree('gone')).path);
  await repo.git('branch', '-qD', 'gone');
  await repo.worktree('topic');
  const records = repo.at('.git/worktree-llm/branches');
  records.write({ [readdirSync(records.path).find((name) => name.startsWith('topic'))]: '' });
  await expectFailure(repo, 'unreadable_state', 'worktree-merge', 'topic');
  expect(problems(await repo.json('worktree-doctor'))).toEqual([
    expect.stringContaining('damaged'),
    expect.stringContaining('gone'),
  ]);
  await repo.git('worktree-doctor', '--fix');
  expect(problems(await repo.json('worktree-doctor'))).toEqual([]);
  await repo.git('worktree-merge', 'topic');
});
