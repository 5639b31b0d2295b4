// What happens on the remote meanwhile.
import { expect, test } from '../../support/sandbox.ts';
import { expectFailure, setGitHook } from '../support.ts';

const statuses = ({ branches }) => Object.fromEntries(branches.map(({ branch, status }) => [branch, status]));

async function pushedTopic(repo) {
  const { origin, other } = await repo.sandbox.remoteFor(repo);
  const topic = await repo.worktree('topic');
  await topic.commit('Add work', { work: '1\n' });
  await topic.git('push', '-qu', 'origin', 'topic');
  await other.git('fetch', '-q');
  await other.git('switch', '-q', 'topic');
  return { origin, other, topic };
}

async function pushFrom(other, branch, message, files) {
  await other.git('switch', '-q', branch);
  await other.commit(message, files);
  await other.git('push', '-q');
}

test("a teammate's commit is taken in by a sync, and survives the push after it", async ({ repo }) => {
  const { origin, other } = await pushedTopic(repo);
  await pushFrom(other, 'topic', 'Add a fix', { fix: '1' });
  await pushFrom(other, 'main', 'Add other', { other: '1' });
  await repo.git('worktree-sync');
  await repo.git('worktree-finish', 'topic', '--push');
  expect(await origin.subjects('topic')).toEqual(['Add a fix', 'Add work', 'Add other', 'Add readme']);
});

test("a teammate's commit that arrives after a rebase stops the push, and the hint takes it in", async ({ repo }) => {
  const { origin, other } = await pushedTopic(repo);
  await pushFrom(other, 'main', 'Add other', { other: '1' });
  await repo.git('worktree-sync');
  await pushFrom(other, 'topic', 'Add a fix', { fix: '1' });
  const { hint } = await expectFailure(repo, 'diverged', 'worktree-finish', 'topic', '--push');
  expect((await repo.run('sh', ['-c', hint.replace(/.* run /, '')])).status).toBe(0);
  await repo.git('worktree-finish', 'topic', '--push');
  expect(await origin.subjects('topic')).toEqual(['Add a fix', 'Add work', 'Add other', 'Add readme']);
});

test('a pushed commit that was reset away is not erased for another commit of the same second', async ({ repo }) => {
  repo.sandbox.env.GIT_AUTHOR_DATE = '2030-01-01T00:00:00Z';
  const { origin, topic } = await pushedTopic(repo);
  await topic.git('reset', '-q', '--hard', 'HEAD^');
  await topic.commit('Something else', { else: '1' });
  await expectFailure(repo, 'diverged', 'worktree-finish', 'topic', '--push');
  expect(await origin.subjects('topic')).toEqual(['Add work', 'Add readme']);
});

test("a teammate's amend is not overwritten, although it has the user's name and date", async ({ repo }) => {
  const { origin, other, topic } = await pushedTopic(repo);
  other.write({ work: 'mended\n' });
  await other.git('commit', '-qa', '--amend', '--no-edit');
  await other.git('push', '-qf');
  await topic.commit('More', { more: '1' });
  expect(statuses(await repo.json('worktree-sync')).topic).toBe('skipped');
  await expectFailure(repo, 'diverged', 'worktree-finish', 'topic', '--push');
  expect(await origin.git('show', 'topic:work')).toBe('mended');
});

test.for([
  ['as it was', '1\n'],
  ["with a reviewer's edit", 'one\n'],
])('a parent that the forge merged %s is neither rebased nor pushed again', async ([, work], { repo }) => {
  const { origin, other } = await pushedTopic(repo);
  await (await repo.worktree('child', '--base', 'topic')).commit('Add the child', { child: '1' });
  const tip = await repo.git('rev-parse', 'topic');
  await pushFrom(other, 'main', 'Add work (#1)', { work });
  await other.git('push', '-q', 'origin', ':topic');

  expect(statuses(await repo.json('worktree-sync'))).toMatchObject({ topic: 'skipped', child: 'rebased' });
  expect(await repo.subjects('child')).toEqual(['Add the child', 'Add work (#1)', 'Add readme']);
  await repo.attempt('worktree-finish', 'topic', '--push');
  expect([await repo.git('rev-parse', 'topic'), await origin.git('branch', '--list', 'topic')]).toEqual([tip, '']);
});

test("a branch stays on the commits of a fork's upstream, or of a tag, that its base lacks", async ({
  repo,
  sandbox,
}) => {
  await sandbox.remoteFor(repo);
  await repo.git('clone', '-q', '.', '../upstream');
  await sandbox.root.at('upstream').commit('Add the API', { api: '1' });
  await repo.git('remote', 'add', '-f', 'upstream', '../upstream');
  await repo.git('tag', 'v2', 'upstream/main');
  await (await repo.worktree('fork', '--base', 'upstream/main')).commit('Use it', { fork: '1' });
  await (await repo.worktree('tagged', '--base', 'v2')).commit('Use it', { tagged: '1' });
  await repo.git('worktree-sync');
  await repo.commit('Meanwhile', { meanwhile: '1' });
  await repo.git('worktree-sync');
  for (const branch of ['fork', 'tagged']) expect(await repo.subjects(branch)).toContain('Add the API');
});

test("git's pre-push hook sees the branch's files, with or without a worktree", async ({ repo, sandbox }) => {
  const { origin } = await sandbox.remoteFor(repo);
  setGitHook(repo, 'pre-push', 'test ! -e broken');
  await (await repo.worktree('topic')).commit('Break it', { broken: '1' });
  await expectFailure(repo, 'push_failed', 'worktree-finish', 'topic', '--push');
  await repo.git('worktree-remove', 'topic');
  await expectFailure(repo, 'push_failed', 'worktree-finish', 'topic', '--push');
  expect(await origin.git('branch', '--list', 'topic')).toBe('');
  expect(await repo.git('worktree', 'list')).not.toContain('\n');
});

test.for(['--depth=1', '--single-branch'])('--fetch finds a branch in a %s clone', async (flag, { repo, sandbox }) => {
  for (const name of ['a', 'b', 'c']) {
    await repo.git('switch', '-qc', name, 'main');
    await repo.commit(`Add ${name}`, { [name]: '1' });
  }
  await repo.git('switch', '-q', 'main');
  await sandbox.root.git('clone', '-q', flag, `file://${repo.path}`, 'narrow');
  const narrow = sandbox.root.at('narrow');
  const switched = narrow.at(await narrow.git('worktree-switch', 'origin/b', '--fetch'));
  const [created, based] = [await narrow.worktree('a', '--fetch'), await narrow.worktree('d', '--base=c', '--fetch')];
  expect([created.has('a'), switched.has('b'), based.has('c')]).toEqual([true, true, true]);
});
