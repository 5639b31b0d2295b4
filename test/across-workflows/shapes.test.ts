// Repositories of other shapes, and operations under way, as each command meets them.
import { expect, test } from '../support/sandbox.ts';
import { addSubmodule, expectFailure } from '../worktree/support.ts';

/** Git has had reftable since 2.45. With an older one this is an ordinary repository. */
async function newestFormat(sandbox) {
  sandbox.env.GIT_DEFAULT_REF_FORMAT = 'reftable';
  return sandbox.repository('newest');
}

const OPERATIONS = {
  'a series of picks, after a resolved one': 'git cherry-pick main..source; git add -A; git commit -q --no-edit',
  'a pick that is resolved to nothing': 'git cherry-pick source~1; git checkout -q HEAD .',
  'a revert': 'git revert --no-commit HEAD; git checkout -q HEAD .',
  am: 'git format-patch -1 --stdout source~1 | git am',
  bisect: 'git bisect start HEAD main',
};

test.for(Object.keys(OPERATIONS))(
  '%s under way stops every command that would disturb it',
  async (name, { sandbox }) => {
    const repo = await newestFormat(sandbox);
    await repo.git('switch', '-qc', 'source');
    await repo.commit('First', { 'README.md': 'theirs\n' });
    await repo.commit('Second', { second: '1' });
    await repo.git('switch', '-q', 'main');
    const topic = await repo.worktree('topic');
    await topic.commit('Other', { other: '1' });
    await topic.commit('Ours', { 'README.md': 'ours\n' });
    await topic.run('sh', ['-c', OPERATIONS[name]]);
    await repo.commit('Meanwhile', { meanwhile: '1' });
    const tip = await repo.git('rev-parse', 'topic');

    for (const [command, ...rest] of [['merge'], ['finish'], ['remove'], ['move', 'other']])
      await expectFailure(repo, 'operation_in_progress', `worktree-${command}`, 'topic', ...rest);
    expect((await repo.json('worktree-sync')).branches).toContainEqual(expect.objectContaining({ status: 'skipped' }));
    expect((await repo.json('worktree-clean', '--stale', '0', '--yes')).removed).not.toContainEqual(
      expect.objectContaining({ branch: 'topic' }),
    );
    expect(await repo.git('rev-parse', 'topic')).toBe(tip);
  },
);

test('the git calls of a create and a removal do not grow with the worktrees', async ({ sandbox }) => {
  const repo = await newestFormat(sandbox);
  const calls = async (...args) => (await repo.attempt(...args, '-v')).stderr.match(/^\$ git /gm).length;
  const both = async (name) => [await calls('worktree-create', name), await calls('worktree-remove', '-d', name)];
  await repo.worktree('earlier');
  const alone = await both('first');
  for (const name of ['a', 'b', 'c', 'd']) await repo.git('worktree', 'add', '-q', `../${name}`);
  for (const [index, count] of (await both('second')).entries()) expect(count).toBeLessThanOrEqual(alone[index]);
});

test('with a separate git directory, a sync from a linked worktree updates the main checkout', async ({ sandbox }) => {
  const repo = await sandbox.emptyRepository('apart', '--separate-git-dir', 'store');
  await repo.commit('Start', { a: '1' });
  const { other } = await sandbox.remoteFor(repo);
  const topic = await repo.worktree('topic');
  await other.commit('Theirs', { theirs: '1' });
  await other.git('push', '-q');
  await topic.git('worktree-sync');
  expect([repo.has('theirs'), topic.has('theirs'), await repo.status()]).toEqual([true, true, '']);
});

async function updateLibrary(repo, checkout, files = {}) {
  const commit = await repo.sandbox.root.at('library').commit('Second version', { version: '2' });
  await checkout.at('lib').git('pull', '-q', 'origin', 'main');
  await checkout.commit('Take the second version', files);
  return commit;
}

const libraryIn = (checkout) => checkout.at('lib').git('rev-parse', 'HEAD');

test("submodules follow a sync's fast-forward and its rebase", async ({ repo, sandbox }) => {
  await addSubmodule(repo);
  const { other } = await sandbox.remoteFor(repo);
  const topic = await repo.worktree('topic');
  await topic.commit('Work', { work: '1' });
  await other.git('submodule', '-q', 'update', '--init');
  const second = await updateLibrary(repo, other);
  await other.git('push', '-q');
  await repo.git('worktree-sync');
  expect([await libraryIn(repo), await libraryIn(topic), await topic.status()]).toEqual([second, second, '']);
});

test('submodules follow a sync to its conflict, and back when it is given up', async ({ repo }) => {
  await addSubmodule(repo);
  const topic = await repo.worktree('topic');
  await topic.commit('Retitle', { 'README.md': 'topic\n' });
  const first = await libraryIn(topic);
  const second = await updateLibrary(repo, repo, { 'README.md': 'main\n' });
  expect([(await repo.attempt('worktree-sync')).status, await libraryIn(topic)]).toEqual([3, second]);
  await repo.git('worktree-sync', '--abort');
  expect([await libraryIn(topic), await topic.status()]).toEqual([first, '']);
});

test('a submodule that plain git left behind is no work to sync, clean or remove', async ({ repo }) => {
  await addSubmodule(repo);
  const names = ['synced', 'cleaned', 'removed'];
  const worktrees = [];
  for (const name of names) worktrees.push(await repo.worktree(name));
  await updateLibrary(repo, repo);
  for (const worktree of worktrees) {
    await worktree.commit('Work', { [`${worktrees.indexOf(worktree)}`]: '1' });
    await worktree.git('rebase', '-q', 'main');
    expect(await worktree.status()).toBe(' M lib');
  }
  await repo.git('merge', '-q', 'cleaned');
  await repo.git('worktree-remove', 'removed');
  expect((await repo.json('worktree-clean', '--yes')).removed).toMatchObject([{ branch: 'cleaned' }]);
  expect((await repo.json('worktree-sync')).branches.at(-1)).toMatchObject({ branch: 'synced', status: 'rebased' });
  expect(await worktrees[0].status()).toBe('');
});

test('in the newest format, a branch that plain git merged is dimmed as safe to remove', async ({ sandbox }) => {
  const repo = await newestFormat(sandbox);
  await repo.worktree('unused');
  await (await repo.worktree('topic')).commit('Work');
  await repo.git('merge', '-q', 'topic');
  const { stdout } = await repo.run('git', ['worktree-list'], { env: { FORCE_COLOR: '1' } });
  expect(['unused', 'topic'].map((name) => stdout.includes(`\x1b[2m${name}`))).toEqual([false, true]);
});
