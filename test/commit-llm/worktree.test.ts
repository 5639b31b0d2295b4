import { expect, test } from '../support/model-server.ts';

const message = async (repo) => (await repo.git('log', '-1', '--format=%B')).trim();

test("the prompt has the worktree's purpose and task, and its agent is credited", async ({ sandbox, repo, model }) => {
  sandbox.program('claude', 'echo "run();" > a.js');
  await repo.git('worktree-llm', 'topic', '-p', 'Make it run', '--description', 'A first run', '--ticket', 'APP-7');
  const topic = repo.at('.worktrees/topic');
  await topic.git('commit-llm');
  for (const part of ['task>Make it run<', 'description>A first run<', 'ticket>APP-7<'])
    expect(model.prompt).toContain(`<worktree-${part}`);
  expect(await message(topic)).toBe('Describe the change\n\nCo-authored-by: Claude <noreply@anthropic.com>');

  topic.write({ 'b.js': 'more();\n' });
  await topic.git('-c', 'worktree-llm.coauthor=none', 'commit-llm', '--model', 'builtin');
  expect(await message(topic)).toBe('Add b.js\n\nTask: A first run\nRefs: APP-7');
});

test.for(['worktree-merge', 'worktree-finish'])(
  '%s stops at a new secret file until it is ignored',
  async (command, { repo }) => {
    const topic = await repo.worktree('topic');
    topic.write({ 'a.js': 'run();\n', '.env': 'A=1\n' });
    expect((await topic.json(command)).error).toMatchObject({ code: 'secret_files', files: ['.env'] });
    expect(await topic.status()).toBe('?? .env\n?? a.js');
    topic.write({ '.gitignore': '.env\n' });
    await topic.git(command);
    expect(await repo.git('ls-tree', '--name-only', 'topic')).toBe('.gitignore\nREADME.md\na.js');
  },
);

test('a secret file that was staged by hand lands, and only its name is sent', async ({ repo, model }) => {
  const topic = await repo.worktree('topic');
  topic.write({ '.env': 'HIDDEN=1\n' });
  await topic.git('add', '.env');
  await topic.git('worktree-merge');
  expect(repo.has('.env')).toBe(true);
  expect(model.prompt).not.toContain('HIDDEN');
});

test("a squash is written from the branch's commits and diff, and keeps its credits", async ({ repo, model }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Start\n\nReviewed-by: Reader <reader@example.com>', {
    'a.js': 'start();\n',
    '.llmignore': 'plan.md\n',
  });
  topic.write({ 'b.js': 'finish();\n', 'plan.md': 'HIDDEN\n' });
  await topic.git('add', '.');
  await topic.git('commit', '-qm', 'Finish', '--author', 'Other <other@example.com>');
  await topic.git('worktree-merge', '--squash');
  expect(model.prompt).toMatch(/<earlier-message>Start<.*<earlier-message>Finish<.*\+start.*\+finish/s);
  expect(model.prompt).not.toContain('HIDDEN');
  expect(await message(repo)).toBe(
    'Describe the change\n\nReviewed-by: Reader <reader@example.com>\nCo-authored-by: Other <other@example.com>',
  );
});

test("with no model, a squash keeps the one real message among a branch's fix-ups", async ({ repo }) => {
  const topic = await repo.worktree('topic');
  for (const subject of ['wip', 'Start the app', 'Fix lint'])
    await topic.commit(subject, { 'a.js': `// ${subject}\n` });
  await topic.git('worktree-merge', '--squash');
  expect(await repo.subjects()).toEqual(['Start the app', 'Add readme']);
});

test.for([[[]], [['--amend']], [['--split']], [['--', '--all']]])(
  'undo takes back commit-llm %j, with the index',
  async ([flags], { repo }) => {
    const head = await repo.commit('Add app', { 'a.js': '1\n' });
    repo.write({ 'a.js': '2\n', 'guide.md': 'Run it.\n' });
    await repo.git('add', '-A');
    repo.write({ 'a.js': '3\n' });
    await repo.git('commit-llm', ...flags);
    expect(await repo.git('rev-parse', 'HEAD')).not.toBe(head);
    await repo.git('worktree-undo');
    expect([await repo.git('rev-parse', 'HEAD'), await repo.status()]).toEqual([head, 'MM a.js\nA  guide.md']);
    expect(await repo.git('show', ':a.js')).toBe('2');
  },
);
