import { expect, test } from '../../support/sandbox.ts';
import { expectFailure, setHook } from '../support.ts';

test('--push goes on top of the remote, and again if the remote moves meanwhile', async ({ repo, sandbox }) => {
  const { origin, other } = await sandbox.remoteFor(repo);
  const topic = await repo.worktree('topic');
  await topic.commit('Ours', { ours: '1' });
  await other.commit('First', { first: '1' });
  await other.git('push', '-q');
  await other.commit('Second', { second: '1' });
  await setHook(repo, 'pre-merge', `git -C ${other.path} push -q`);
  expect(await topic.json('worktree-merge', '--push')).toMatchObject({ commits: 1, pushed: true });
  expect(await origin.subjects('main')).toEqual(['Ours', 'Second', 'First', 'Add readme']);
  expect(await repo.git('rev-parse', 'main')).toBe(await origin.git('rev-parse', 'main'));
});

test('a push that the remote rejects lands nothing', async ({ repo, sandbox }) => {
  const { origin } = await sandbox.remoteFor(repo);
  origin.write({ 'hooks/pre-receive': '#!/bin/sh\necho protected branch; exit 1\n' }, 0o755);
  const topic = await repo.worktree('topic');
  await topic.commit('Ours', { ours: '1' });
  expect((await expectFailure(topic, 'push_failed', 'worktree-merge', '--push')).message).toContain('protected branch');
  expect([await repo.subjects(), topic.has()]).toEqual([['Add readme'], true]);
});

test("a squash does not absorb the remote's commits when the local target lags, and a diverged one is refused", async ({
  repo,
  sandbox,
}) => {
  const { other } = await sandbox.remoteFor(repo);
  const upstream = await other.commit('Upstream', { upstream: '1' });
  await other.git('push', '-q');
  const topic = await repo.worktree('topic', '--fetch');
  await topic.commit('One', { a: '1' });
  topic.write({ b: '1' });
  await repo.commit('Local', { local: '1' });
  await expectFailure(topic, 'diverged', 'worktree-merge', '--squash');
  await repo.git('reset', '-q', '--hard', 'HEAD^');
  await topic.git('worktree-merge', '--squash');
  expect(await repo.git('rev-parse', 'main^')).toBe(upstream);
  expect(await repo.json('worktree-undo')).toMatchObject({ left: [] });
});

test('a base that only the remote has is never replaced by the default branch', async ({ repo, sandbox }) => {
  const { other } = await sandbox.remoteFor(repo);
  await other.git('push', '-q', 'origin', 'HEAD:release');
  const topic = await repo.worktree('topic', '--fetch', '--base', 'origin/release');
  expect((await expectFailure(topic, 'unknown_branch', 'worktree-merge')).hint).toContain(
    'git branch --track release origin/release',
  );
});

test('finish --push sends the branch under its own name, whatever it follows', async ({ repo, sandbox }) => {
  const topic = await repo.worktree('topic');
  topic.write({ a: '1' });
  await expectFailure(topic, 'no_remote', 'worktree-finish', '--push');
  const { origin } = await sandbox.remoteFor(repo);
  await topic.git('branch', '-q', '--set-upstream-to', 'origin/main');
  await topic.git('-c', 'push.default=upstream', 'worktree-finish', '--push');
  expect([await origin.git('show', 'topic:a'), await origin.subjects('main')]).toEqual(['1', ['Add readme']]);
});

test('in a shallow clone, a missing merge base suggests deepening', async ({ repo, sandbox }) => {
  await repo.git('switch', '-qc', 'topic');
  await repo.commit('Topic', { a: '1' });
  await repo.git('switch', '-q', 'main');
  await repo.commit('Main', { b: '1' });
  await sandbox.root.git('clone', '-q', '--depth=1', '--no-single-branch', `file://${repo.path}`, 'shallow');
  const topic = await sandbox.root.at('shallow').worktree('topic');
  expect((await expectFailure(topic, 'unrelated_histories', 'worktree-merge')).hint).toContain('--unshallow');
});

test('--push says that it pushed only if it did, and pushes from the worktree that has the files', async ({
  repo,
  sandbox,
}) => {
  const { origin } = await sandbox.remoteFor(repo);
  await repo.worktree('idle');
  expect(await repo.json('worktree-merge', 'idle', '--push')).toMatchObject({ pushed: false });
  repo.write({ '.git/hooks/pre-push': '#!/bin/sh\ntest ! -e broken\n' }, 0o755);
  await (await repo.worktree('topic')).commit('Break it', { broken: '1' });
  await expectFailure(repo, 'push_failed', 'worktree-merge', 'topic', '--push');
  expect(await origin.subjects()).toEqual(['Add readme']);
});

test("a teammate's commits on the branch land with it, or stop the merge", async ({ repo, sandbox }) => {
  const { other } = await sandbox.remoteFor(repo);
  for (const name of ['behind', 'diverged']) {
    const topic = await repo.worktree(name);
    await topic.commit(`Start ${name}`, { [name]: '1' });
    await topic.git('push', '-qu', 'origin', name);
    await other.git('fetch', '-q');
    await other.git('switch', '-q', name);
    await other.commit(`Fix ${name}`, { [`${name}-fix`]: '1' });
    await other.git('push', '-q');
  }
  await repo.git('worktree-merge', 'behind', '--push');
  expect(repo.has('behind-fix')).toBe(true);
  await repo.git('fetch', '-q');
  await repo.at('.worktrees/diverged').commit('More', { more: '1' });
  expect((await expectFailure(repo, 'diverged', 'worktree-merge', 'diverged')).message).toContain('Fix diverged');
});

test("someone else's branch of the same name neither lands nor stops the merge", async ({ repo, sandbox }) => {
  const { other } = await sandbox.remoteFor(repo);
  (await repo.worktree('fix')).write({ fix: '1' });
  await (await repo.worktree('docs')).commit('Mine', { docs: '1' });
  await other.commit('Theirs', { theirs: '1' });
  await other.git('push', '-q', 'origin', 'HEAD:fix', 'HEAD:docs');
  await repo.git('fetch', '-q');
  await repo.git('worktree-merge', 'fix', 'docs');
  expect(['fix', 'docs', 'theirs'].map((file) => repo.has(file))).toEqual([true, true, false]);
});

test("finish --push neither takes in nor adds to someone else's branch of the same name", async ({ repo, sandbox }) => {
  const { origin, other } = await sandbox.remoteFor(repo);
  (await repo.worktree('fix')).write({ fix: '1' });
  await (await repo.worktree('docs')).commit('Mine', { docs: '1' });
  (await repo.worktree('issue')).write({ issue: '1' });
  await other.commit('On main', { main: '1' });
  await other.git('push', '-q', 'origin', 'HEAD:main', 'HEAD:issue');
  const theirs = await other.commit('Theirs', { theirs: '1' });
  await other.git('push', '-q', 'origin', 'HEAD:fix', 'HEAD:docs');
  for (const branch of ['fix', 'docs']) {
    const { message, hint } = await expectFailure(repo, 'diverged', 'worktree-finish', branch, '--push');
    expect(message).toContain('only its name in common');
    expect(hint).toContain(`git worktree-move ${branch} `);
    expect(await origin.git('rev-parse', branch)).toBe(theirs);
    expect(await repo.git('ls-tree', '--name-only', branch)).toBe(`README.md\n${branch}`);
  }
  await repo.git('worktree-move', 'fix', 'my-fix');
  await repo.git('worktree-finish', 'my-fix', '--push');
  // A forge makes a branch for an issue, with no commits of its own.
  await repo.git('worktree-finish', 'issue', '--push');
  expect(await origin.git('ls-tree', '--name-only', 'issue')).toBe('README.md\nissue\nmain');
});

test('the hint for a diverged target works although the target has no worktree', async ({ repo, sandbox }) => {
  const { origin, other } = await sandbox.remoteFor(repo);
  await other.commit('Theirs', { theirs: '1' });
  await other.git('push', '-q');
  await repo.commit('Ours', { ours: '1' });
  await (await repo.worktree('topic')).commit('Work', { work: '1' });
  await repo.git('switch', '-qc', 'elsewhere');
  const { hint } = await expectFailure(repo, 'diverged', 'worktree-merge', 'topic', '--push');
  expect((await repo.run('sh', ['-c', hint.replace(/.* run /, '')])).status).toBe(0);
  await repo.git('worktree-merge', 'topic', '--push');
  expect(await origin.subjects()).toEqual(['Work', 'Ours', 'Theirs', 'Add readme']);
});
