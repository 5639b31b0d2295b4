// Histories in which a careless merge, sync or undo would drop a commit.
import { expect, test } from '../../support/sandbox.ts';
import { branches, conflictingWorktree, expectFailure } from '../support.ts';

test.for(['finished', 'aborted'])('undo keeps commits made after a rebase was %s by hand', async (how, { repo }) => {
  const topic = await conflictingWorktree(repo);
  await repo.attempt('worktree-sync');
  if (how === 'finished') await topic.commit('Resolved', { 'README.md': '# Both\n' });
  await topic.git('rebase', how === 'finished' ? '--continue' : '--abort');
  const later = await topic.commit('Later', { later: '1' });
  await repo.git('worktree-doctor', '--fix');
  await topic.attempt('worktree-undo');
  expect(await topic.git('rev-parse', 'HEAD')).toBe(later);
});

test('--abort keeps the commits that were made during the pause', async ({ repo }) => {
  const topic = await conflictingWorktree(repo);
  await topic.attempt('worktree-merge');
  await topic.commit('Resolved', { 'README.md': '# Both\n', extra: 'made in the pause\n' });
  const { stderr } = await topic.attempt('worktree-merge', '--abort');
  await repo.git('am', /as (\/.*mbox)/.exec(stderr)[1]);
  expect(repo.read('extra')).toBe('made in the pause\n');
});

test('a branch that landed on one target still lands on another', async ({ repo }) => {
  await repo.git('branch', 'staging');
  await (await repo.worktree('topic')).commit('One', { one: '1' });
  await repo.git('worktree-merge', 'topic', '--into', 'staging', '--keep');
  await repo.git('worktree-merge', 'topic', '--delete-branch');
  expect(repo.read('one')).toBe('1');
});

test('a commit that a reset moved from main to a new branch stays on it', async ({ repo, sandbox }) => {
  // Agents share one identity, and do commit in the same second.
  sandbox.env.GIT_AUTHOR_DATE = '2030-01-01T00:00:00Z';
  await repo.commit('Meant for a branch', { stray: '1' });
  const topic = await repo.worktree('topic');
  await repo.git('reset', '-q', '--hard', 'HEAD^');
  await repo.commit('Meanwhile', { other: '1' });
  await repo.git('worktree-sync');
  await topic.git('worktree-merge', '--delete-branch');
  expect(await repo.subjects()).toEqual(['Meant for a branch', 'Meanwhile', 'Add readme']);
});

test('a commit that main has reworded and changed does not land in its earlier form', async ({ repo }) => {
  await repo.commit('Draft', { text: 'draft' });
  await (await repo.worktree('topic')).commit('Work', { work: '1' });
  repo.write({ text: 'final' });
  await repo.git('commit', '-qa', '--amend', '-m', 'Final');
  await repo.git('worktree-merge', 'topic');
  expect(await repo.subjects()).toEqual(['Work', 'Final', 'Add readme']);
});

test('a branch that began on a merge that was undone does not land it again', async ({ repo }) => {
  (await repo.worktree('mistake')).write({ mistake: '1' });
  await repo.git('worktree-merge', 'mistake');
  await (await repo.worktree('topic')).commit('Work', { a: '1' });
  await repo.git('worktree-undo', 'mistake');
  await repo.git('worktree-merge', 'topic');
  expect(await repo.subjects()).toEqual(['Work', 'Add readme']);
});

test('a parent that is merged into its child reaches main with it', async ({ repo }) => {
  await (await repo.worktree('parent')).commit('Parent', { parent: '1' });
  await (await repo.worktree('child', '--base', 'parent')).commit('Child', { child: '1' });
  await repo.git('worktree-merge', 'parent', '--into', 'child');
  await repo.git('worktree-merge', 'child');
  expect(await repo.subjects()).toEqual(['Child', 'Parent', 'Add readme']);
});

test('a child whose parent lands while it waits, or while it is paused, follows it to main', async ({ repo }) => {
  const parent = await repo.worktree('parent');
  const [paused, waiting] = [
    await repo.worktree('paused', '--base', 'parent'),
    await repo.worktree('waiting', '--base', 'parent'),
  ];
  await parent.commit('Parent', { shared: 'parent\n' });
  paused.write({ shared: 'paused\n' });
  waiting.write({ waiting: '1' });
  await expectFailure(paused, 'conflict', 'worktree-merge');
  const hook = `worktree-llm.hook.pre-commit=git -C ${repo.path} worktree-merge --no-hooks parent`;
  expect(await waiting.json('-c', hook, 'worktree-merge')).toMatchObject({ target: 'main' });
  paused.write({ shared: 'both\n' });
  await paused.git('worktree-merge', '--continue');
  expect([repo.read('shared'), repo.read('waiting')]).toEqual(['both\n', '1']);
});

test('a branch that plain git renamed keeps its base, and a shared one is not rebased', async ({ repo }) => {
  await repo.git('branch', 'develop');
  const topic = await repo.worktree('topic', '--base', 'develop');
  await topic.commit('Work', { a: '1' });
  await topic.git('branch', '--move', 'better');
  expect(await topic.json('worktree-merge')).toMatchObject({ branch: 'better', target: 'develop' });
  await expectFailure(repo, 'protected', 'worktree-merge', 'develop');
});

test('a change that differs only in white space, or that main took and reverted, is not merged', async ({ repo }) => {
  await repo.commit('Code', { 'a.py': 'if x:\n    a()\n' });
  const [indented, reverted] = [await repo.worktree('indented'), await repo.worktree('reverted')];
  await indented.commit('Inside', { 'a.py': 'if x:\n    a()\n    b()\n' });
  await repo.commit('Outside', { 'a.py': 'if x:\n    a()\nb()\n' });
  await expectFailure(repo, 'unmerged', 'worktree-remove', '-d', 'indented');
  await repo.git('cherry-pick', await reverted.commit('Feature', { feature: '1' }));
  await repo.git('revert', '--no-edit', 'HEAD');
  await reverted.git('worktree-merge', '-d');
  expect([repo.has('feature'), await branches(repo)]).toEqual([true, ['indented', 'main']]);
});

test('sync leaves a hand-made worktree that stands on another branch where it is', async ({ repo, sandbox }) => {
  await repo.git('worktree', 'add', '-q', '../hotfix');
  const hotfix = sandbox.root.at('hotfix');
  await hotfix.git('branch', 'v1', await hotfix.commit('Release only', { release: '1' }));
  const tip = await hotfix.commit('Fix', { fix: '1' });
  await repo.commit('Meanwhile');
  expect((await repo.attempt('worktree-sync')).stderr).toContain('Skipped hotfix');
  expect(await hotfix.git('rev-parse', 'HEAD')).toBe(tip);
});
