import { expect, test } from '../support/model-server.ts';

const plan = (...groups) =>
  `\`\`\`json\n${JSON.stringify({ commits: groups.map(([message, ...changes]) => ({ message, changes })) })}\n\`\`\``;
const text = (first, last) => Buffer.from(`${first}\r\n${'caf\xe9\r\n'.repeat(20)}${last}`, 'latin1');

/** Changes 1 and 2 are the ends of app.c, 3 is a binary, and 4 a rename. Returns the staged tree. */
async function mixedChange(repo) {
  await repo.commit('Add app', { 'app.c': text('top', 'bottom') });
  repo.write({ 'app.c': text('TOP\r\nMORE', 'BOTTOM'), 'logo.bin': '\0' });
  await repo.git('mv', 'README.md', 'z.md');
  await repo.git('add', '-A');
  repo.write({ 'unstaged.txt': 'later\n' });
  return repo.git('write-tree');
}

test('hunks of one file go to different commits, byte for byte', async ({ repo, model }) => {
  const tree = await mixedChange(repo);
  model.reply(plan(['Shout last', 2, 4], ['Shout first', 1, 3]));
  const { commits } = await repo.json('commit-llm', '--split');
  expect(commits).toMatchObject([
    { message: 'Shout last', files: ['app.c', 'z.md'] },
    { files: ['app.c', 'logo.bin'] },
  ]);
  repo.write({ '.git/expected': text('top', 'BOTTOM') });
  expect(await repo.git('rev-parse', 'HEAD^:app.c')).toBe(await repo.git('hash-object', '.git/expected'));
  expect([await repo.git('rev-parse', 'HEAD^{tree}'), await repo.status()]).toEqual([tree, '?? unstaged.txt']);
});

test.for([
  ['Leave out no change', plan(['One', 1, 2, 3])],
  ['Use each change once', plan(['One', 1, 2, 3], ['Two', 3, 4])],
  ['Use only listed numbers', plan(['One', 1, 2, 3, 4, 9])],
  ['Reply with JSON', 'One big commit'],
])('a plan that ignores "%s" twice commits nothing', async ([rule, reply], { repo, model }) => {
  const tree = await mixedChange(repo);
  model.reply(reply);
  expect((await repo.json('commit-llm', '--split')).error.code).toBe('invalid_plan');
  expect(model.prompt).toMatch(new RegExp(`<correction>.*${rule}`, 's'));
  expect([await repo.git('write-tree'), await repo.subjects()]).toEqual([tree, ['Add app', 'Add readme']]);
});

test('a hook that rejects a later commit undoes the earlier ones, and the plan is reused', async ({ repo, model }) => {
  const tree = await mixedChange(repo);
  repo.write({ '.git/hooks/commit-msg': '#!/bin/sh\n! grep -q Two "$1"\n' }, 0o755);
  model.reply(plan(['One', 1, 2], ['Two', 3, 4]));
  expect((await repo.json('commit-llm', '--split')).error.code).toBe('commit_rejected');
  expect([await repo.git('write-tree'), await repo.subjects()]).toEqual([tree, ['Add app', 'Add readme']]);
  await repo.git('commit-llm', '--split', '--', '--no-verify');
  expect([model.requests.length, await repo.subjects()]).toEqual([1, ['Two', 'One', 'Add app', 'Add readme']]);
});

test('a hook that changes the result undoes the split', async ({ repo, model }) => {
  await mixedChange(repo);
  repo.write({ '.git/hooks/pre-commit': '#!/bin/sh\ngit add unstaged.txt\n' }, 0o755);
  model.reply(plan(['One', 1, 2], ['Two', 3, 4]));
  expect((await repo.json('commit-llm', '--split')).error.message).toContain('the split was undone');
  expect(await repo.subjects()).toEqual(['Add app', 'Add readme']);
});

test('with no model, a first commit is split into code and docs', async ({ sandbox }) => {
  const repo = await sandbox.emptyRepository('new');
  repo.write({ 'a.js': 'export function start() {}\n', 'guide.md': 'Start it.\n' });
  await repo.git('commit-llm', '--split');
  expect([await repo.subjects(), await repo.status()]).toEqual([['Add guide.md', 'Add start'], '']);
});
