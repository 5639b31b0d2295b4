import { expect, test } from '../../support/sandbox.ts';
import { branches, conflictingWorktree, expectFailure, snapshot } from '../support.ts';

test('a conflict leaves the target untouched, and --continue finishes with the same options', async ({ repo }) => {
  const topic = await conflictingWorktree(repo);
  const before = await snapshot(repo);
  const error = await expectFailure(topic, 'conflict', 'worktree-merge', '--delete-branch');
  expect(error).toMatchObject({ files: ['README.md'], hint: expect.stringMatching(/--abort.*--continue$/) });
  await expectFailure(topic, 'conflict', 'worktree-merge');
  await topic.git('add', 'README.md');
  await expectFailure(topic, 'conflict', 'worktree-merge', '--continue');
  expect(await snapshot(repo)).toEqual(before);

  topic.write({ 'README.md': '# Both\n', helper: 'new' });
  await repo.git('worktree-merge', '--continue');
  expect([repo.read('README.md'), repo.read('helper'), await branches(repo)]).toEqual(['# Both\n', 'new', ['main']]);
  expect(await repo.subjects()).toContain('#1 Retitle for the topic');
});

test('a rebase that was finished by hand lands', async ({ repo }) => {
  const topic = await conflictingWorktree(repo);
  await topic.attempt('worktree-merge');
  await topic.commit('Resolved', { 'README.md': '# Both\n' });
  await topic.git('rebase', '--continue');
  await topic.git('worktree-merge');
  expect(await repo.subjects()).toEqual(['Resolved', 'Retitle on main', 'Add readme']);
});

test('a conflict with no markers is not taken for resolved', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Edit', { 'README.md': '# Topic\n' });
  await repo.git('rm', '-q', 'README.md');
  await repo.commit('Delete');
  await expectFailure(topic, 'conflict', 'worktree-merge');
  await expectFailure(topic, 'conflict', 'worktree-merge', '--continue');
  await topic.git('add', 'README.md');
  await topic.git('worktree-merge', '--continue');
  expect(repo.read('README.md')).toBe('# Topic\n');
});

test('--abort gives the branch its commits back, and keeps a half-made resolution', async ({ repo }) => {
  const topic = await conflictingWorktree(repo);
  await topic.commit('Second', { a: '1' });
  const before = await snapshot(topic);
  await expectFailure(topic, 'conflict', 'worktree-merge', '--squash');
  topic.write({ 'README.md': 'an hour of thought' });
  const { stderr } = await topic.attempt('worktree-merge', '--abort');
  expect(await snapshot(topic)).toEqual(before);
  expect(repo.at(/Kept your edits .* in (.*)/.exec(stderr)[1]).read('README.md')).toBe('an hour of thought');
  await expectFailure(topic, 'nothing_in_progress', 'worktree-merge', '--abort');
});

test('undo takes back a merge that stopped at a conflict, and one that went on', async ({ repo }) => {
  const topic = await conflictingWorktree(repo);
  topic.write({ untracked: '1' });
  const before = [await snapshot(topic), await snapshot(repo)];
  for (const resolves of [false, true]) {
    await expectFailure(topic, 'conflict', 'worktree-merge');
    if (resolves) topic.write({ 'README.md': '# Both\n' });
    if (resolves) await topic.git('worktree-merge', '--continue');
    await repo.git('worktree-undo');
    expect([await snapshot(topic), await snapshot(repo)]).toEqual(before);
  }
});

test("--resolve tells the agent the files and both sides' intent, and goes on only if it resolved them", async ({
  repo,
  sandbox,
}) => {
  const topic = await conflictingWorktree(repo);
  sandbox.program('claude', `printf '%s\\n' "$@" > "$HOME/prompt"`);
  await expectFailure(topic, 'conflict', 'worktree-merge', '--resolve');
  expect(sandbox.home.read('prompt')).toMatch(/- README.md.*- #1 Retitle for the topic.*- Retitle on main/s);
  sandbox.program('claude', 'echo "# Both" > README.md; echo chatter');
  expect(await topic.json('worktree-merge', '--resolve')).toMatchObject({ status: 'merged' });
  expect(repo.read('README.md')).toBe('# Both\n');
});

test.for(['conflict-marker-size=32', 'conflict-marker-size=4', '-diff'])(
  'markers in a file with %s stop --continue, also once staged',
  async (attribute, { repo }) => {
    await repo.commit('Attributes', { '.gitattributes': `README.md ${attribute}\n` });
    const topic = await conflictingWorktree(repo);
    await expectFailure(topic, 'conflict', 'worktree-merge');
    await topic.git('add', '.');
    await expectFailure(topic, 'conflict', 'worktree-merge', '--continue');
  },
);

test('a file that has always quoted a marker can be resolved', async ({ repo }) => {
  const guide = (title) => `# ${title}\n\n\n\n\n<<<<<<< HEAD\n>>>>>>> 1234567 (Example)\n`;
  await repo.commit('Explain conflicts', { guide: guide('Guide') });
  const topic = await repo.worktree('topic');
  await topic.commit('Retitle', { guide: guide('Topic') });
  await repo.commit('Retitle too', { guide: guide('Main') });
  await expectFailure(topic, 'conflict', 'worktree-merge');
  await topic.git('add', '.');
  await expectFailure(topic, 'conflict', 'worktree-merge', '--continue');
  topic.write({ guide: guide('Both') });
  await topic.git('worktree-merge', '--continue');
  expect(repo.read('guide')).toBe(guide('Both'));
});

test('markers that were committed by hand do not land', async ({ repo }) => {
  const topic = await conflictingWorktree(repo);
  await topic.attempt('worktree-merge');
  await topic.commit('Resolved, or so I thought');
  await topic.git('rebase', '--continue');
  expect(await expectFailure(topic, 'unresolved_conflicts', 'worktree-merge')).toMatchObject({ files: ['README.md'] });
});

test('--continue --keep overrides the deleteBranch setting', async ({ repo }) => {
  await repo.git('config', 'worktree-llm.deleteBranch', 'true');
  const topic = await conflictingWorktree(repo);
  await topic.attempt('worktree-merge');
  topic.write({ 'README.md': '# Both\n' });
  expect(await topic.json('worktree-merge', '--continue', '--keep')).toMatchObject({ commits: 1, removed: false });
});

test('a conflict in a file whose name is not UTF-8 is resolved only by an edit, which an abort keeps', async ({
  repo,
}) => {
  const shell = (directory, script) => directory.run('sh', ['-ec', `name=$(printf 'caf\\351'); ${script}`]);
  await shell(repo, 'echo start > "$name"; git add -A; git commit -m Start');
  const topic = await repo.worktree('topic');
  await shell(topic, 'echo topic > "$name"; git commit -am Edit');
  await shell(repo, 'git rm "$name"; git commit -m Delete');
  await expectFailure(topic, 'conflict', 'worktree-merge');
  await expectFailure(topic, 'conflict', 'worktree-merge', '--continue');
  await shell(topic, 'echo half done > "$name"');
  await topic.git('worktree-merge', '--abort');
  expect((await shell(repo, 'cat .git/worktree-llm/trash/*/"$name"')).stdout).toBe('half done\n');
});

test.for(['worktree-merge', 'worktree-sync'])('%s --continue says where markers remain', async (command, { repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Topic', { resolved: 'topic\n', marked: 'topic\n', binary: '\0topic' });
  await repo.commit('Main', { resolved: 'main\n', marked: 'main\n', binary: '\0main' });
  expect((await topic.attempt(command)).stderr).not.toContain('markers');
  topic.write({ resolved: 'both\n' });
  const { status, stderr } = await topic.attempt(command, '--continue');
  expect(status).toBe(3);
  expect(stderr).toContain('Conflict markers remain in marked, and binary has not been resolved either');
  topic.write({ binary: '\0both' });
  expect((await topic.attempt(command, '--continue')).stderr).toContain('Conflict markers remain in marked, so');
});
