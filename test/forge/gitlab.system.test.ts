import { rmSync } from 'node:fs';
import { expect } from '../support/sandbox.ts';
import { test } from './gitlab.ts';

test("mr:N and its URL enter a fork's merge request", async ({ repo, gitlab }) => {
  const head = await gitlab.other.commit('Idea');
  await gitlab.other.git('push', '-q', 'origin', 'HEAD:refs/merge-requests/1/head');
  gitlab.propose('idea', { source: 9 });
  const worktree = await repo.worktree('mr:1');
  expect(await worktree.git('rev-parse', 'idea')).toBe(head);
  expect(await repo.git('config', 'branch.idea.pushRemote')).toBe('git@code.example:fan/app.git');
  expect(await repo.git('worktree-switch', gitlab.urlOf(1))).toBe(worktree.path);
  expect((await repo.json('worktree-switch', 'mr:5')).error.code).toBe('unknown_pull_request');
});

const APP = 'group/team/app.git';

test.for([
  ['on a port', 'http://code.example:8443', `http://code.example:8443/${APP}`, 'code.example:8443:'],
  ['on a port, through SSH', 'http://code.example:8443', `ssh://git@code.example:2222/${APP}`, 'code.example:8443:'],
  ['in a subfolder', 'http://code.example/git', `http://code.example/git/${APP}`, 'code.example:', 'subfolder: git'],
  [
    'with its own SSH host',
    'http://code.example',
    `git@shell.example:${APP}`,
    'code.example:',
    'ssh_host: shell.example',
  ],
  ['after a transfer', 'http://code.example', 'git@code.example:old/app.git'],
])('a merge request is opened once, listed and entered %s', async ([, ...place], { repo, gitlab }) => {
  await gitlab.place(...place);
  const sha = await (await repo.worktree('feature')).commit('Add the form', { 'form.txt': 'x' });
  for (const _ of ['opens', 'finds'])
    expect((await repo.json('worktree-finish', 'feature', '--pr')).pull_request?.url).toBe(gitlab.urlOf(1));
  expect(gitlab.mergeRequests).toMatchObject([{ branch: 'feature', target_branch: 'main', title: 'Add the form' }]);
  gitlab.mergeRequests[0].sha = sha;
  expect((await repo.json('worktree-list', '--full', '--branches'))[1]).toMatchObject({ pr: { number: 1 } });
  await repo.git('branch', '-D', 'feature');
  expect(await (await repo.worktree('mr:1')).git('rev-parse', '--abbrev-ref', '@{upstream}')).toBe('origin/feature');
});

test('pipelines and merge requests are found behind any number of others', async ({ repo, gitlab }) => {
  await repo.git('branch', 'feature');
  const sha = await repo.git('rev-parse', 'HEAD');
  const pipeline = { status: 'WAITING_FOR_RESOURCE', path: '/p/2' };
  gitlab.propose('feature', { sha, pipeline, detailedMergeStatus: 'NOT_APPROVED' });
  for (let count = 0; count < 120; count++) {
    gitlab.propose('feature', { source: 9 });
    gitlab.pipelines.push({ ref: `other-${count}`, sha, status: 'SUCCESS' });
  }
  gitlab.pipelines.push({ ref: 'main', sha, status: 'FAILED', path: '/p/1' });
  expect(await repo.json('worktree-list', '--full', '--branches')).toMatchObject([
    { branch: 'main', ci: { status: 'failed', source: 'branch', url: 'http://code.example/p/1' } },
    { ci: { status: 'running', source: 'pr' }, pr: { number: 1, review: 'review_required', mergeable: true } },
  ]);
  await (await repo.worktree('feature')).commit('More', { more: '1' });
  expect((await repo.json('worktree-finish', 'feature', '--pr')).pull_request.number).toBe(1);
});

test('pipelines that the login may not read are unknown', async ({ repo, gitlab }) => {
  gitlab.propose('main', { sha: await repo.git('rev-parse', 'HEAD') });
  gitlab.mayReadPipelines = false;
  expect(await repo.json('worktree-list', '--full')).toMatchObject([
    { ci: { status: 'error', reason: expect.stringContaining('may not read') }, pr: { number: 1 } },
  ]);
});

test.for([
  [403, { error: 'insufficient_scope', error_description: 'A wider scope is needed' }, 'A wider scope is needed'],
  [400, { message: { title: ['is too long'] } }, 'title is too long'],
  [401, { error: 'invalid_token', error_description: 'Token was revoked' }, 'Token was revoked'],
])("a %i gives the server's reason", async ([status, reply, reason], { repo, gitlab }) => {
  gitlab.override = [status, reply];
  expect((await repo.json('worktree-switch', 'mr:1')).error.message).toContain(reason);
});

test("a logged-out user is told how to log in, and a token goes only to a host of the user's choosing", async ({
  repo,
  sandbox,
  gitlab,
}) => {
  await gitlab.place('', `git@gitlab.example:${APP}`);
  sandbox.env.GITLAB_TOKEN = 'made-up';
  expect((await repo.json('worktree-switch', 'mr:1')).error.hint).toMatch(/glab auth login --hostname gitlab.example$/);
  expect(gitlab.requests).toEqual([]);
  sandbox.env.GITLAB_HOST = 'gitlab.example';
  await repo.attempt('worktree-switch', 'mr:1');
  expect(gitlab.requests[0]).toEqual({ method: 'CONNECT', url: 'gitlab.example:443' });
});

test('the project file can name the server behind an alias, but not a strange one', async ({ repo, gitlab }) => {
  const hostsAsked = async (hostname) => {
    repo.write({ '.config/worktree.toml': hostname ? `[forge]\nplatform = "gitlab"\nhostname = "${hostname}"\n` : '' });
    await repo.git('worktree-list', '--full');
    rmSync(repo.at('.git/worktree-llm/cache').path, { recursive: true, force: true });
    return [...new Set(gitlab.requests.splice(0).map(({ url }) => url.replace(/^http:\/\/|\/.*/g, '')))];
  };
  await gitlab.place('http://code.example', `git@work:${APP}`);
  expect(await hostsAsked()).toEqual([]);
  expect(await hostsAsked('strange.example')).toEqual([]);
  expect(await hostsAsked('code.example')).toEqual(['code.example']);
  await gitlab.place('http://code.example', `git@ssh.code.example:${APP}`);
  expect(await hostsAsked()).toEqual(['code.example']);
});
