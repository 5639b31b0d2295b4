import { symlinkSync, utimesSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { expectFailure, setGitHook, snapshot } from '../support.ts';

test('a change that a git hook slips into the rebase does not land, on a second try either', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  const tip = await topic.commit('Work', { work: '1' });
  await repo.commit('Meanwhile', { other: '1' });
  setGitHook(repo, 'post-rewrite', 'git rm -q other; git commit -qm Oops');
  for (const _try of [1, 2]) {
    expect(await expectFailure(topic, 'foreign_changes', 'worktree-merge')).toMatchObject({ files: ['other'] });
    expect([await topic.git('rev-parse', 'HEAD'), await topic.status()]).toEqual([tip, '']);
  }
});

test('changes follow a file and a directory that the target has renamed', async ({ repo }) => {
  const text = 'a line\n'.repeat(20);
  await repo.commit('Start', { 'old/deep/file': text });
  await repo.git('config', 'merge.directoryRenames', 'true');
  await (await repo.worktree('topic')).commit('Work', { 'old/deep/file': `${text}more\n`, 'old/deep/added': '1' });
  await repo.git('mv', 'old', 'new');
  await repo.commit('Rename');
  await repo.git('worktree-merge', 'topic');
  expect([repo.read('new/deep/file'), repo.read('new/deep/added')]).toEqual([`${text}more\n`, '1']);
});

test("a long-lived branch's commits stop a merge until a target is named, and another's are named", async ({
  repo,
}) => {
  for (const base of ['develop', 'spike']) {
    await repo.git('worktree', 'add', '-q', '-b', base, `../${base}`, 'main');
    await repo.at('..', base).commit(`Unreleased on ${base}`, { [base]: '1' });
    await repo.git('worktree', 'add', '-q', '-b', `on-${base}`, `../on-${base}`, base);
    await repo.at('..', `on-${base}`).commit('Work', { [`${base}-work`]: '1' });
  }
  const { message, hint } = await expectFailure(repo, 'foreign_changes', 'worktree-merge', 'on-develop', '--squash');
  expect([message, hint]).toEqual([
    expect.stringContaining('Unreleased on develop'),
    expect.stringContaining('--into develop'),
  ]);
  await repo.git('worktree-merge', 'on-develop', '--into', 'main');
  const { status, stderr } = await repo.attempt('worktree-merge', 'on-spike');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/1 commit of spike.*Unreleased on spike/s)]);
});

test('a commit that the local target has dropped is named as it lands', async ({ repo }) => {
  await repo.commit('Made on main by mistake', { mistake: '1' });
  await (await repo.worktree('topic')).commit('Work', { work: '1' });
  await repo.git('reset', '-q', '--hard', 'HEAD^');
  expect((await repo.attempt('worktree-merge', 'topic')).stderr).toMatch(/main lacks: Made on main by mistake/);
});

test('a commit that was purged from the remote is not pushed back, by the branch or by the target', async ({
  repo,
  sandbox,
}) => {
  const { origin, other } = await sandbox.remoteFor(repo);
  await repo.commit('Leak a key', { leak: '1' });
  await repo.git('push', '-q');
  await (await repo.worktree('topic')).commit('Work', { work: '1' });
  await other.git('push', '-qf');
  expect((await expectFailure(repo, 'foreign_changes', 'worktree-merge', 'topic', '--push')).message).toContain(
    'Leak a key',
  );
  await repo.git('reset', '-q', '--hard', 'origin/main');
  await other.commit('Go on', { other: '1' });
  await other.git('push', '-q');
  await repo.attempt('worktree-sync');
  const { hint } = await expectFailure(repo, 'foreign_changes', 'worktree-merge', 'topic', '--push');
  await repo.run('sh', ['-c', hint.slice(hint.indexOf('git -C'))]);
  await repo.git('worktree-merge', 'topic', '--push');
  expect(await origin.subjects()).toEqual(['Work', 'Go on', 'Add readme']);
});

test('a pointer to a repository that exists only in the worktree stops the merge', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.git('init', '-q', 'app');
  await topic.at('app').commit('Scaffold', { 'index.js': '1' });
  await topic.commit('Add the app');
  expect(await expectFailure(topic, 'nested_repository', 'worktree-merge')).toMatchObject({ files: ['app'] });
  expect([topic.has('app/index.js'), await repo.subjects()]).toEqual([true, ['Add readme']]);
});

test.for(['node_modules', 'deps'])(
  'a link named %s to an ignored directory is neither committed nor work',
  async (name, { repo }) => {
    await repo.commit('Ignore', { '.gitignore': 'node_modules/\n', 'docs/page': '1' });
    repo.write({ 'node_modules/package/index.js': '1' });
    const topic = await repo.worktree('topic');
    symlinkSync(name === 'deps' ? repo.at('node_modules').path : '/not/installed/yet', topic.at(name).path);
    symlinkSync('docs', topic.at('manual').path);
    expect(await topic.json('worktree-merge')).toMatchObject({ commits: 1, removed: true });
    expect(await repo.git('ls-tree', '--name-only', 'main')).toBe('.gitignore\nREADME.md\ndocs\nmanual');
  },
);

test('a squash of commits that cancel out lands nothing', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Try', { cache: '1' });
  await topic.git('rm', '-q', 'cache');
  expect(await topic.json('worktree-merge', '--squash')).toMatchObject({ status: 'nothing_to_merge' });
  expect(await repo.subjects()).toEqual(['Add readme']);
});

test('changes that were carried land over their originals, and undo makes those uncommitted again', async ({
  repo,
}) => {
  await repo.commit('More', { gone: '1', moved: 'a file that is moved' });
  repo.write({ 'README.md': 'staged' });
  await repo.git('add', '.');
  await repo.git('rm', '-q', 'gone');
  await repo.git('mv', 'moved', 'renamed');
  repo.write({ 'README.md': 'unstaged', 'new/file': '1' });
  await repo.worktree('topic', '--carry');
  repo.write({ unrelated: '1' });
  const before = await snapshot(repo);
  await repo.git('worktree-merge', 'topic');
  expect([repo.read('README.md'), await repo.status()]).toEqual(['unstaged', '?? unrelated']);
  await repo.git('worktree-undo');
  expect(await snapshot(repo)).toEqual(before);
  repo.write({ 'new/file': 'edited since' });
  expect(await expectFailure(repo, 'overlap', 'worktree-merge', 'topic')).toMatchObject({ files: ['new/file'] });
});

test('markers that git merge or git stash left do not land, and quoted ones do', async ({ repo }) => {
  const [merging, stashing] = [await repo.worktree('merging'), await repo.worktree('stashing')];
  await merging.commit('Edit', { 'README.md': 'merging\n' });
  stashing.write({ 'README.md': 'stashing\n' });
  await stashing.git('stash');
  await repo.commit('Edit too', { 'README.md': 'main\n' });
  await merging.attempt('merge', 'main');
  await stashing.git('merge', 'main');
  await stashing.attempt('stash', 'pop');
  for (const topic of [merging, stashing]) {
    await topic.commit('Carry on');
    await expectFailure(topic, 'unresolved_conflicts', 'worktree-merge', '--squash');
  }
  await merging.commit('Explain markers', { 'README.md': 'main\n', guide: '<<<<<<< HEAD\n=======\n>>>>>>> main\n' });
  await merging.git('worktree-merge', '--squash');
  expect(repo.has('guide')).toBe(true);
});

test('a file that only looks changed, as its line endings predate the rule, is left as it is', async ({ repo }) => {
  await repo.commit('Add a file', { dos: 'a\r\n', edited: 'a\r\n' });
  repo.write({ '.gitattributes': '* text eol=lf' });
  await repo.git('add', '.gitattributes');
  await repo.git('commit', '-qm', 'Add the rule');
  const [first, second, idle] = [
    await repo.worktree('first'),
    await repo.worktree('second'),
    await repo.worktree('idle'),
  ];
  for (const topic of [first, second, idle]) utimesSync(topic.at('dos').path, 1, 1);
  first.write({ first: '1' });
  second.write({ second: '1', edited: 'a\r\nb\r\n' });
  await first.git('commit-llm');
  await repo.git('worktree-merge', 'first', 'second');
  await repo.git('worktree-remove', 'idle');
  expect([await repo.git('cat-file', '-s', 'main:dos'), repo.has('second'), second.has()]).toEqual(['3', true, false]);
});
