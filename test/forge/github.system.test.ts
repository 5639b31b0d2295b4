import { expect } from '../support/sandbox.ts';
import { SITE, test, urlOf } from './github.ts';

async function enter(repo, reference) {
  const worktree = repo.at(await repo.git('worktree-switch', reference));
  const [branch, head] = [await worktree.git('branch', '--show-current'), await worktree.git('rev-parse', 'HEAD')];
  return { worktree, branch, head };
}

test('pr:N and its URL go to the same branch, which follows the remote', async ({ repo, github }) => {
  const head = await github.propose('fix/login');
  const first = await enter(repo, 'pr:1');
  expect(first).toMatchObject({ branch: 'fix/login', head });
  expect(await first.worktree.git('rev-parse', '--abbrev-ref', '@{upstream}')).toBe('origin/fix/login');
  const mine = await first.worktree.commit('Mine');
  expect(await enter(repo, `${urlOf(1)}/files#diff`)).toMatchObject({ branch: 'fix/login', head: mine });
  await repo.git('worktree-remove', 'pr:1');
  expect(first.worktree.has()).toBe(false);
});

test("a fork's branch pulls from the pull request and pushes to the fork", async ({ repo, github }) => {
  const head = await github.propose('idea', { owner: 'fan' });
  const { worktree, ...place } = await enter(repo, 'pr:1');
  expect(place).toEqual({ branch: 'idea', head });
  expect(await repo.git('config', 'branch.idea.pushRemote')).toBe('https://github.localhost/fan/app.git');
  const next = await github.other.commit('More');
  await github.other.git('push', '-q', 'origin', 'HEAD:refs/pull/1/head');
  await worktree.git('pull', '-q', '--ff-only');
  expect(await worktree.git('rev-parse', 'HEAD')).toBe(next);
  expect((await worktree.json('worktree-status', '--full')).pr.number).toBe(1);
});

test("a stranger's name never stands for a branch of ours", async ({ repo, github }) => {
  const main = await repo.git('rev-parse', 'main');
  const heads = [
    await github.propose('main', { owner: 'fan' }),
    await github.propose('origin/main', { owner: 'fan' }),
    await github.propose('gone', { owner: null }),
  ];
  for (const [index, branch] of ['fan/main', 'fan/origin/main', 'pr-3'].entries())
    expect(await enter(repo, `pr:${index + 1}`)).toMatchObject({ branch, head: heads[index] });
  expect((await enter(repo, 'pr:1')).branch).toBe('fan/main');
  expect(await repo.git('rev-parse', 'main')).toBe(main);
});

test('a merged pull request can be entered after its branch was deleted', async ({ repo, github }) => {
  const head = await github.propose('old', { state: 'MERGED' });
  await github.origin.git('branch', '-D', 'old');
  expect(await enter(repo, 'pr:1')).toMatchObject({ branch: 'old', head });
});

test('a reference that leads nowhere is one error, and makes nothing', async ({ repo, github }) => {
  const errorOf = async (reference) => (await repo.json('worktree-create', reference)).error;
  expect((await errorOf('pr:9')).code).toBe('unknown_pull_request');
  expect((await errorOf(`${SITE}/other/thing/pull/1`)).code).toBe('no_forge');
  github.override = [401, { message: 'Bad credentials' }];
  expect(await errorOf('pr:1')).toMatchObject({ code: 'forge_failed', hint: expect.stringContaining('gh auth login') });
  expect(await repo.git('branch', '--format=%(refname:short)')).toBe('main');
});

test('finish --pr pushes and opens one pull request, however often it is run', async ({ repo, github }) => {
  const worktree = await repo.worktree('feature');
  await worktree.commit('Add the login form', { 'login.txt': 'form' });
  expect(JSON.stringify(await worktree.json('worktree-finish', '--pr'))).toContain(urlOf(1));
  expect(github.pulls).toMatchObject([{ head: 'acme:feature', base: 'main', title: 'Add the login form' }]);

  (await repo.worktree('feature')).write({ 'more.txt': 'more' });
  expect(JSON.stringify(await repo.json('worktree-finish', 'feature', '--pr'))).toContain(urlOf(1));
  expect(github.pulls).toHaveLength(1);
  expect(await github.origin.git('rev-parse', 'feature')).toBe(await repo.git('rev-parse', 'feature'));
});

test("a refused pull request gives the forge's reason, and the worktree stays", async ({ repo, github }) => {
  const worktree = await repo.worktree('feature');
  await worktree.commit('Work', { 'work.txt': 'x' });
  github.override = [422, { message: 'Validation Failed', errors: [{ message: 'No commits between them' }] }];
  expect((await worktree.json('worktree-finish', '--pr')).error.message).toContain('No commits between them');
  expect(worktree.has('work.txt')).toBe(true);
});

test("finish --pr updates a fork's pull request, and opens a new one if it cannot push there", async ({
  repo,
  github,
}) => {
  await repo.git('clone', '-q', '--bare', '.', '../fork.git');
  const fork = repo.at('../fork.git');
  await repo.git('config', `url.${fork.path}.insteadOf`, 'https://github.localhost/fan/app.git');
  await github.propose('idea', { owner: 'fan' });
  await github.propose('main', { owner: 'fan' });
  const finish = async (reference) => {
    const { worktree } = await enter(repo, reference);
    const tip = await worktree.commit('Review', { 'review.txt': 'x' });
    return { tip, ...(await worktree.json('worktree-finish', '--pr')).pull_request };
  };
  expect(await finish('pr:1')).toMatchObject({ number: 1, tip: await fork.git('rev-parse', 'idea') });
  expect(await finish('pr:2')).toMatchObject({ number: 3, tip: await github.origin.git('rev-parse', 'fan/main') });
});

test('in a clone of your own fork, the pull request goes upstream and is found again', async ({ repo, github }) => {
  await repo.git('clone', '-q', '--bare', '.', '../fork.git');
  await repo.git('remote', 'rename', 'origin', 'upstream');
  await repo.git('remote', 'add', 'origin', `${SITE}/me/app.git`);
  await repo.git('config', `url.${repo.at('../fork.git').path}.insteadOf`, `${SITE}/me/app.git`);
  const worktree = await repo.worktree('feature');
  const head = await worktree.commit('Work', { 'work.txt': 'x' });
  await worktree.git('worktree-finish', '--pr');
  expect(github.pulls).toMatchObject([{ head: 'me:feature', base: 'main' }]);
  expect(await enter(repo, 'pr:1')).toMatchObject({ branch: 'feature', head });
});

test('--base pr:N starts a branch at the head of a pull request', async ({ repo, github }) => {
  const head = await github.propose('idea');
  expect(await repo.json('worktree-create', 'follow-up', '--base', 'pr:1')).toMatchObject({ commit: head });
});

test("the repository that gh has as its default gets the pull request, though only the fork's remote is there", async ({
  repo,
  github,
}) => {
  const head = await github.propose('idea');
  await repo.git('clone', '-q', '--bare', '.', '../fork.git');
  await repo.git('remote', 'set-url', 'origin', `${SITE}/me/app.git`);
  await repo.git('config', `url.${repo.at('../fork.git').path}.insteadOf`, `${SITE}/me/app.git`);
  await repo.git('config', `url.${github.origin.path}.insteadOf`, 'https://github.localhost/acme/app.git');
  await repo.git('config', 'remote.origin.gh-resolved', 'acme/app');
  await (await repo.worktree('feature')).commit('Work', { 'work.txt': 'x' });
  await repo.git('worktree-finish', 'feature', '--pr');
  expect(github.pulls[1]).toMatchObject({ head: 'me:feature' });
  expect(await enter(repo, 'pr:1')).toMatchObject({ branch: 'idea', head });
});

test('a transferred repository keeps its pull requests under its old name', async ({ repo, github }) => {
  await repo.git('remote', 'set-url', 'origin', `${SITE}/old/app.git`);
  await repo.git('config', `url.${github.origin.path}.insteadOf`, `${SITE}/old/app.git`);
  await github.propose('idea');
  const { worktree } = await enter(repo, 'pr:1');
  expect(await worktree.git('rev-parse', '--abbrev-ref', '@{upstream}')).toBe('origin/idea');
  expect((await worktree.json('worktree-status', '--full')).pr.number).toBe(1);
  expect((await worktree.json('worktree-finish', '--pr')).pull_request.number).toBe(1);
  await (await repo.worktree('feature')).commit('Work', { 'work.txt': 'x' });
  await repo.git('worktree-finish', 'feature', '--pr');
  expect(github.pulls[1]).toMatchObject({ head: 'acme:feature' });
});
