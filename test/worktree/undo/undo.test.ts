import { renameSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { branches, busyWorktree, collectGarbage, expectFailure, expectSound, snapshot } from '../support.ts';

test.for(['merge', 'merge --squash --delete-branch', 'merge --no-ff', 'finish', 'move renamed'])(
  'undoing %s restores every ref and file, after gc',
  async (command, { repo }) => {
    const topic = await busyWorktree(repo);
    await repo.commit('Meanwhile', { other: '1' });
    repo.write({ 'README.md': 'staged on main' });
    await repo.git('add', '.');
    const before = [await snapshot(topic), await snapshot(repo), await repo.git('branch', '-v')];
    await topic.git(...`worktree-${command}`.split(' '));
    await collectGarbage(repo);
    expect(await repo.json('worktree-undo')).toMatchObject({ left: [] });
    expect([await snapshot(topic), await snapshot(repo), await repo.git('branch', '-v')]).toEqual(before);
    await expectSound(repo);
  },
);

test('undoing commit-llm restores the index, for an amend and a first commit too', async ({ repo, sandbox }) => {
  const topic = await busyWorktree(repo);
  const before = await snapshot(topic);
  for (const flags of [[], ['--amend']]) {
    await topic.git('commit-llm', ...flags);
    await topic.git('worktree-undo');
    expect(await snapshot(topic)).toEqual(before);
  }
  const empty = await sandbox.emptyRepository('empty');
  empty.write({ a: '1' });
  await empty.git('commit-llm');
  await empty.git('worktree-undo');
  expect(await empty.status()).toBe('?? a');
});

test('what was staged after a commit stays staged', async ({ repo }) => {
  repo.write({ a: 'committed' });
  await repo.git('commit-llm');
  repo.write({ a: 'staged later' });
  await repo.git('add', 'a');
  repo.write({ a: 'edited later' });
  await repo.git('worktree-undo');
  expect([await repo.git('show', ':a'), repo.read('a'), await repo.subjects()]).toEqual([
    'staged later',
    'edited later',
    ['Add readme'],
  ]);
});

test('undoing a create removes it unless it holds later work, and happens only once', async ({ repo }) => {
  repo.write({ carried: '1' });
  const { operation, path } = await repo.json('worktree-create', 'topic', '--carry');
  expect(await repo.at(path).git('worktree-undo')).toBe(repo.path);
  expect([await branches(repo), repo.read('carried')]).toEqual([['main'], '1']);
  await expectFailure(repo, 'cannot_undo', 'worktree-undo', operation);
  expect((await repo.attempt('worktree-undo')).stderr).toContain('Nothing to undo');
  const topic = await repo.worktree('topic', '--carry');
  topic.write({ carried: 'later' });
  await expectFailure(topic, 'cannot_undo', 'worktree-undo');
  expect(topic.read('carried')).toBe('later');
  await expectFailure(repo, 'unknown_operation', 'worktree-undo', 'typo');
});

test("in a linked worktree it looks only at that branch's operations", async ({ repo }) => {
  const [mine, theirs] = [await repo.worktree('mine'), await repo.worktree('theirs')];
  for (const worktree of [mine, theirs]) {
    worktree.write({ a: '1' });
    await worktree.git('commit-llm');
  }
  await mine.git('worktree-undo');
  expect([await mine.status(), await theirs.status()]).toEqual(['?? a', '']);
});

test('in a linked worktree it takes back a merge of another branch that was typed there', async ({ repo }) => {
  const [mine, theirs] = [await repo.worktree('mine'), await repo.worktree('theirs')];
  theirs.write({ a: '1' });
  await mine.git('worktree-merge', 'theirs');
  await mine.git('worktree-create', 'third');
  expect(await mine.json('worktree-undo')).toMatchObject({ kind: 'merge', left: [] });
  expect([await repo.subjects(), await mine.status(), await theirs.status()]).toEqual([['Add readme'], '', '?? a']);
});

test('after later commits or a push, the worktree comes back and the target stays, with the reason', async ({
  repo,
  sandbox,
}) => {
  await sandbox.remoteFor(repo);
  const [first, second] = [await busyWorktree(repo, 'first'), await busyWorktree(repo, 'second')];
  await first.git('worktree-merge', '-d');
  const { commit } = await second.json('worktree-merge', '--push');
  for (const [worktree, name, reason] of [
    [first, 'first', 'changed since'],
    [second, 'second', 'pushed'],
  ]) {
    const { left } = await repo.json('worktree-undo', name);
    expect(left).toEqual([{ message: expect.stringContaining(reason), hint: expect.stringContaining('git revert') }]);
    expect([worktree.read('notes.local'), await worktree.status()]).toEqual(['ignored\n', '']);
  }
  expect(await repo.git('rev-parse', 'main')).toBe(commit);
  expect((await repo.json('worktree-log', '--branch', 'first')).operations[0].status).toBe('partly_undone');
});

test('a later edit to a merged file holds the target back until it is out of the way', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Work', { a: '1' });
  await topic.git('worktree-merge');
  repo.write({ a: 'later' });
  expect((await repo.json('worktree-undo')).left[0].message).toContain('would overwrite a');
  await repo.git('restore', 'a');
  await repo.git('worktree-undo');
  expect(await repo.subjects()).toEqual(['Add readme']);
});

test('a worktree is not restored over another, and comes back detached if its branch has moved', async ({ repo }) => {
  const topic = await busyWorktree(repo);
  const { files, index } = await snapshot(topic);
  const { operation } = await repo.json('worktree-remove', '-f', 'topic');
  const tip = await (await repo.worktree('topic')).commit('Later', { later: '1' });
  expect((await expectFailure(repo, 'cannot_undo', 'worktree-undo', operation)).hint).toContain('trash');
  await repo.git('worktree-remove', 'topic');
  expect((await repo.json('worktree-undo', operation)).restored[0]).toContain('detached');
  expect(await snapshot(topic)).toMatchObject({ files, index });
  expect(await repo.git('rev-parse', 'topic')).toBe(tip);
});

test('it works from a shell that was left in the removed directory, and after the repository was moved', async ({
  repo,
  sandbox,
}) => {
  const topic = await busyWorktree(repo);
  const before = await snapshot(topic);
  expect((await topic.run('sh', ['-c', 'git worktree-merge && git worktree-undo'])).stdout).toBe(
    `${repo.path}\n${topic.path}\n`,
  );
  await repo.git('worktree-remove', '-f', 'topic');
  const moved = sandbox.root.at('moved');
  renameSync(repo.path, moved.path);
  await moved.git('worktree-undo');
  expect(await snapshot(moved.at('.worktrees/topic'))).toEqual(before);
});

test('the log lists operations, newest first, with filters', async ({ repo }) => {
  (await repo.worktree('one')).write({ a: '1' });
  await repo.worktree('two');
  await repo.git('worktree-merge', 'one');
  const kinds = async (...args) =>
    (await repo.json('worktree-log', ...args)).operations.map(({ kind, branches }) => `${kind} ${branches}`);
  expect(await kinds('--since', '2 hours ago')).toEqual(['merge one', 'create two', 'create one']);
  expect(await kinds('--branch', 'one', '-n', '1')).toEqual(['merge one']);
  expect(await kinds('--since', '2999-01-01')).toEqual([]);
  expect(await repo.git('worktree-log')).toMatch(/^\w{8} +\w+ +merge +one → main$/m);
  await expectFailure(repo, 'usage', 'worktree-log', '--since', 'whenever');
});

test.for([
  ['a commit', ['commit-llm']],
  ['a rebase', ['worktree-sync']],
  ['a landing', ['worktree-merge', '--keep']],
])('%s that has been pushed is not taken back', async ([, command], { repo, sandbox }) => {
  await sandbox.remoteFor(repo);
  const topic = await repo.worktree('topic');
  await topic.commit('Work', { work: '1' });
  await repo.commit('Meanwhile', { other: '1' });
  if (command[0] !== 'worktree-sync') topic.write({ work: '2' });
  await topic.git('add', '.');
  await topic.git(...command);
  await repo.git('push', '-q', 'origin', 'main', 'topic');
  const before = await repo.git('rev-parse', 'main', 'topic');
  expect((await expectFailure(topic, 'cannot_undo', 'worktree-undo')).message).toContain('pushed');
  expect(await repo.git('rev-parse', 'main', 'topic')).toBe(before);
});

test('a commit that has a later one on top stays', async ({ repo }) => {
  repo.write({ work: '1' });
  await repo.git('add', 'work');
  await repo.git('commit-llm');
  const later = await repo.commit('Later');
  expect((await expectFailure(repo, 'cannot_undo', 'worktree-undo')).message).toContain('has changed since');
  expect(await repo.git('rev-parse', 'HEAD')).toBe(later);
});

test('a target stays if the merged branch has since lost the commits that landed', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  const landed = await topic.commit('Work', { work: '1' });
  await topic.git('worktree-merge', '--keep');
  await topic.git('reset', '-q', '--hard', 'HEAD~');
  await repo.attempt('worktree-undo');
  expect(await repo.git('rev-parse', 'main')).toBe(landed);
});

test('a worktree comes back detached if its branch is now checked out elsewhere', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await repo.git('worktree-remove', 'topic');
  await repo.git('switch', '-q', 'topic');
  await repo.git('worktree-undo');
  expect([await topic.git('branch', '--show-current'), await repo.git('branch', '--show-current')]).toEqual([
    '',
    'topic',
  ]);
});
