import { expect, test } from '../../support/sandbox.ts';
import { branches, busyWorktree, expectFailure, setGitHook, setHook, snapshot, startAgent } from '../support.ts';

test('a merge commits everything, rebases, lands, removes the worktree and keeps the branch', async ({ repo }) => {
  const topic = await busyWorktree(repo);
  await repo.commit('Meanwhile', { other: '1' });
  expect(await topic.json('worktree-merge')).toMatchObject({
    status: 'merged',
    target: 'main',
    commits: 2,
    removed: true,
    path: repo.path,
  });
  expect((await repo.subjects()).slice(1, 3)).toEqual(['Start topic', 'Meanwhile']);
  expect([repo.read('topic.txt'), repo.read('topic-new.txt'), await repo.status()]).toEqual([
    'unstaged\n',
    'untracked\n',
    '',
  ]);
  expect([topic.has(), await branches(repo)]).toEqual([false, ['main', 'topic']]);
});

test('--squash lands one commit and undoes nothing that landed meanwhile', async ({ repo }) => {
  await busyWorktree(repo);
  await repo.commit('Meanwhile', { other: '1' });
  await repo.git('worktree-merge', 'topic', '--squash', '-m', 'All of it', '--delete-branch');
  expect((await repo.subjects()).slice(0, 2)).toEqual(['All of it', 'Meanwhile']);
  expect([repo.has('other'), repo.has('topic-new.txt'), await branches(repo)]).toEqual([true, true, ['main']]);
});

test('a squash that the commit-msg hook rejects leaves the branch its commits', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('One', { a: '1' });
  const tip = await topic.commit('Two', { b: '1' });
  setGitHook(repo, 'commit-msg', 'exit 1');
  await expectFailure(topic, 'git_failed', 'worktree-merge', '--squash');
  expect(await topic.git('rev-parse', 'HEAD')).toBe(tip);
});

test('--no-ff adds a merge commit, and the checks run on that very commit', async ({ repo, sandbox }) => {
  await (await repo.worktree('topic')).commit('Work', { a: '1' });
  const before = await repo.commit('Meanwhile', { other: '1' });
  await setHook(repo, 'pre-merge', `git rev-parse HEAD > ${sandbox.root.path}/checked`);
  const { commit } = await repo.json('worktree-merge', 'topic', '--no-ff', '-m', 'Join', '--keep');
  expect(await repo.git('log', '-1', '--format=%s %P')).toBe(`Join ${before} ${await repo.git('rev-parse', 'topic')}`);
  expect(sandbox.root.read('checked')).toBe(`${commit}\n`);
  expect(repo.has('.worktrees/topic/a')).toBe(true);
});

test('the target is the recorded base, updated where it is checked out; --into overrides it', async ({ repo }) => {
  const parent = await repo.worktree('parent');
  await parent.commit('Parent', { parent: '1' });
  const child = await repo.worktree('child', '--base', 'parent');
  child.write({ child: '1' });
  expect(await child.git('worktree-merge')).toBe(parent.path);
  expect([parent.has('child'), await parent.status(), repo.has('child')]).toEqual([true, '', false]);

  await (await repo.worktree('hotfix', '--base', 'parent')).commit('Fix', { fix: '1' });
  expect((await repo.attempt('worktree-merge', 'hotfix', '--into', 'main')).stderr).toContain('Leaving out 2 commits');
  expect(await repo.subjects()).toEqual(['Fix', 'Add readme']);
});

test("unrelated work in the target's worktree stays exactly as it is", async ({ repo }) => {
  await (await repo.worktree('topic')).commit('Work', { a: '1' });
  repo.write({ 'README.md': 'staged' });
  await repo.git('add', 'README.md');
  repo.write({ 'README.md': 'unstaged', untracked: 'mine' });
  await repo.git('-c', 'merge.autoStash=true', 'worktree-merge', 'topic');
  expect([await repo.status(), await repo.git('show', ':README.md')]).toEqual(['MM README.md\n?? untracked', 'staged']);
});

test.for([
  ['a changed file', 'README.md', 'README.md'],
  ['an untracked file', 'new/a', 'new/a'],
  ['an ignored file', 'x.local', 'x.local'],
  ['a file in an ignored directory', 'node_modules/a/b', 'node_modules/a/b'],
  ['a directory in the place of a file', 'node_modules/a/b', 'node_modules/a'],
  ['a file in the place of a directory', 'x.local', 'x.local/inner'],
])('an overlap with %s is refused by name', async ([, mine, theirs], { repo }) => {
  await repo.commit('Ignore', { '.gitignore': '*.local\nnode_modules/\n' });
  const topic = await repo.worktree('topic');
  topic.write({ [theirs]: 'theirs' });
  await topic.git('add', '--force', '.');
  repo.write({ [mine]: 'mine' });
  const before = await snapshot(repo);
  expect(mine).toContain((await expectFailure(topic, 'overlap', 'worktree-merge')).files[0]);
  expect(await snapshot(repo)).toEqual(before);
});

test("a rebase never replaces an ignored file in the branch's worktree", async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Add by mistake', { 'db.local': 'old' });
  await topic.git('rm', '-q', '--cached', 'db.local');
  await topic.commit('Ignore it', { '.gitignore': '*.local\n', 'db.local': 'precious' });
  await repo.commit('Meanwhile', { other: '1' });
  expect((await expectFailure(topic, 'overlap', 'worktree-merge')).files).toEqual(['db.local']);
  expect(topic.read('db.local')).toBe('precious');
});

test('a plain branch in the main checkout lands and switches back; one with no worktree lands too', async ({
  repo,
}) => {
  await repo.git('switch', '-qc', 'plain');
  repo.write({ a: '1' });
  expect(await repo.json('worktree-merge', '-d')).toMatchObject({ removed: false, branch_deleted: true });
  expect([await repo.git('branch', '--show-current'), repo.read('a')]).toEqual(['main', '1']);
  await repo.git('worktree-undo');
  expect([await repo.git('branch', '--show-current'), await repo.status()]).toEqual(['plain', '?? a']);
  await repo.git('worktree-finish');
  await repo.commit('Meanwhile', { b: '1' });
  await repo.git('worktree-merge', 'plain');
  expect([repo.read('a'), await repo.git('branch', '--show-current'), repo.has('.worktrees/plain')]).toEqual([
    '1',
    'main',
    false,
  ]);
});

test('on the default branch it names the worktrees that have work, and succeeds', async ({ repo }) => {
  (await repo.worktree('dirty')).write({ a: '1' });
  await (await repo.worktree('ahead')).commit('Work', { b: '1' });
  await repo.worktree('idle');
  const { status, stderr } = await repo.attempt('worktree-merge');
  expect([status, stderr.match(/git worktree-merge .*/g)]).toEqual([
    0,
    ['git worktree-merge ahead', 'git worktree-merge dirty'],
  ]);
});

test('a detached HEAD, a paused source and a paused target are refused', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Work', { a: '1' });
  await repo.git('bisect', 'start');
  await expectFailure(topic, 'operation_in_progress', 'worktree-merge');
  await repo.git('bisect', 'reset');
  await topic.attempt('rebase', '--exec', 'false', 'main');
  await expectFailure(topic, 'operation_in_progress', 'worktree-merge');
  await topic.git('rebase', '--abort');
  await topic.git('switch', '-q', '--detach');
  await expectFailure(topic, 'detached_head', 'worktree-merge');
  expect(await repo.subjects()).toEqual(['Add readme']);
});

test("the user's git settings do not change the result", async ({ repo }) => {
  const topic = await repo.worktree('topic');
  const first = await topic.commit('One', { a: '1' });
  await topic.git('branch', 'bookmark');
  await topic.commit('fixup! One', { b: '1' });
  await repo.commit('Meanwhile', { c: '1' });
  const settings =
    'rebase.updateRefs rebase.autoSquash rebase.autoStash submodule.recurse log.showSignature diff.noprefix'
      .split(' ')
      .map((key) => `${key}=true`);
  const more = [
    'merge.ff=false',
    'branch.main.mergeOptions=--squash',
    'color.ui=always',
    'diff.external=false',
    'rebase.backend=apply',
  ];
  await topic.git(...[...settings, ...more].flatMap((setting) => ['-c', setting]), 'worktree-merge');
  expect(await repo.subjects()).toEqual(['fixup! One', 'One', 'Meanwhile', 'Add readme']);
  expect(await repo.git('rev-parse', 'bookmark')).toBe(first);
});

test("merge commits are flattened, unless that would lose one's own changes", async ({ repo }) => {
  const [plain, evil] = [await repo.worktree('plain'), await repo.worktree('evil')];
  await plain.commit('Plain', { plain: '1' });
  await evil.commit('Evil', { evil: '1' });
  await repo.commit('Meanwhile', { c: '1' });
  await plain.git('merge', '-q', '--no-edit', 'main');
  await evil.git('merge', '-q', '--no-commit', 'main');
  const tip = await evil.commit('Merge', { extra: 'made in the merge' });
  await plain.git('worktree-merge');
  await expectFailure(evil, 'not_linear', 'worktree-merge');
  expect(await evil.git('rev-parse', 'HEAD')).toBe(tip);
  await evil.git('worktree-merge', '--squash');
  expect([repo.has('extra'), await repo.git('rev-list', '--merges', 'main')]).toEqual([true, '']);
});

test('a branch that was squashed elsewhere has nothing to merge', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('One', { a: '1\n' });
  await topic.commit('Two', { a: '2\n' });
  await repo.commit('Squashed', { a: '2\n' });
  expect(await topic.json('worktree-merge')).toMatchObject({ status: 'nothing_to_merge', removed: true });
});

test('a failing check, or one that changes the work, lands nothing', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Work', { a: '1' });
  for (const command of ['false', 'echo 2 > a', 'git commit -qam More --allow-empty']) {
    await setHook(repo, 'pre-merge', command);
    expect((await topic.attempt('worktree-merge')).status).toBe(1);
  }
  expect(await repo.subjects()).toEqual(['Add readme']);
});

test('work that appears after the landing keeps its worktree, as does a lock', async ({ repo }) => {
  const [late, locked] = [await repo.worktree('late'), await repo.worktree('locked')];
  late.write({ a: '1' });
  locked.write({ b: '1' });
  await repo.git('worktree', 'lock', locked.path);
  await setHook(repo, 'pre-remove', 'echo late > late.txt');
  for (const worktree of [late, locked]) {
    expect(await worktree.json('worktree-merge', '-d')).toMatchObject({
      status: 'merged',
      removed: false,
      branch_deleted: false,
    });
  }
  expect(late.read('late.txt')).toBe('late\n');
});

test('merge, finish and remove refuse a worktree where another agent is at work; the agent itself may merge', async ({
  repo,
}) => {
  await startAgent(repo, 'topic');
  for (const command of ['merge', 'finish', 'remove'])
    await expectFailure(repo, 'agent_at_work', `worktree-${command}`, 'topic');
  await repo.git('worktree-remove', '--force', 'topic');
  await repo.git('worktree-llm', 'own', '--agent', 'touch a && git worktree-merge');
  expect([repo.has('a'), repo.has('.worktrees/own')]).toEqual([true, false]);
});

test('a finished merge names the worktrees that it has put in conflict', async ({ repo }) => {
  (await repo.worktree('first')).write({ 'README.md': 'first\n' });
  (await repo.worktree('second')).write({ 'README.md': 'second\n' });
  expect((await repo.json('worktree-merge', 'first')).conflicts).toEqual([{ branch: 'second', files: ['README.md'] }]);
});

test('finish commits what is left, removes the worktree and keeps the branch', async ({ repo }) => {
  const topic = await busyWorktree(repo);
  expect(await topic.git('worktree-finish', '-m', 'The rest')).toBe(repo.path);
  expect([topic.has(), repo.has('topic.txt'), await repo.git('show', 'topic:topic-new.txt')]).toEqual([
    false,
    false,
    'untracked',
  ]);
  expect((await repo.subjects('topic'))[0]).toBe('The rest');
});

test("started from a ! alias in a linked worktree, it reaches the target's worktree", async ({ repo }) => {
  await repo.git('config', 'alias.wm', '!git worktree-merge');
  const topic = await repo.worktree('topic');
  topic.write({ 'sub/a': '1' });
  await topic.at('sub').git('wm');
  expect([repo.read('sub/a'), await repo.status()]).toEqual(['1', '']);
});
