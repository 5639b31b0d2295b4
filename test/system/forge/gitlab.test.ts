import { test as base, expect } from '../support/sandbox.ts';

/** Answers `glab api <endpoint>` from a table, and notes each call. */
const GLAB = `#!/usr/bin/env node
const fs = require('node:fs');
const args = process.argv.slice(3);
const input = args.includes('--input') ? JSON.parse(fs.readFileSync(0, 'utf8')) : undefined;
fs.appendFileSync(process.env.HOME + '/calls', JSON.stringify({ endpoint: args[0], host: args.at(-1), token: process.env.GITLAB_TOKEN, input }) + '\\n');
const reply = JSON.parse(fs.readFileSync(process.env.HOME + '/replies', 'utf8'))[args[0]];
console.log(JSON.stringify(reply ?? { message: '404 Not found' }));
if (!reply) console.error('glab: 404 Not found (HTTP 404)');
process.exitCode = reply ? 0 : 1;`;

const PROJECT = 'projects/group%2Fteam%2Fapp';
const URL = 'https://gitlab.example/group/team/app/-/merge_requests/4';

const test = base.extend({
  gitlab: async ({ sandbox, repo }, use) => {
    const { origin, other } = await sandbox.remoteFor(repo);
    const { home } = sandbox;
    sandbox.program('glab', GLAB);
    sandbox.env.GIT_ALLOW_PROTOCOL = 'file';
    const moveTo = async (host) => {
      await repo.git('remote', 'set-url', 'origin', `git@${host}:group/team/app.git`);
      await repo.git('config', `url.${origin.path}.insteadOf`, `git@${host}:group/team/app.git`);
    };
    const reply = (replies) => home.write({ replies: JSON.stringify(replies) });
    const calls = () => (home.has('calls') ? home.read('calls').trim().split('\n').map(JSON.parse) : []);
    reply({});
    await moveTo('gitlab.example');
    await use({ other, moveTo, reply, calls });
  },
});

test("mr:N and its URL enter a fork's merge request", async ({ repo, gitlab }) => {
  const head = await gitlab.other.commit('Idea');
  await gitlab.other.git('push', '-q', 'origin', 'HEAD:refs/merge-requests/4/head');
  const request = { web_url: URL, state: 'opened', source_branch: 'idea', target_branch: 'main', source_project_id: 9 };
  const fork = { path_with_namespace: 'fan/app', ssh_url_to_repo: 'git@gitlab.example:fan/app.git' };
  gitlab.reply({ [`${PROJECT}/merge_requests/4`]: request, 'projects/9': fork });
  const worktree = await repo.worktree('mr:4');
  expect(await worktree.git('rev-parse', 'idea')).toBe(head);
  expect(await repo.git('config', 'branch.idea.pushRemote')).toBe(fork.ssh_url_to_repo);
  expect(await repo.git('worktree-switch', URL)).toBe(worktree.path);
  expect((await repo.json('worktree-switch', 'mr:5')).error.code).toBe('unknown_pull_request');
});

test('one call gives the pipelines and merge requests', async ({ repo, gitlab }) => {
  await repo.git('branch', 'feature');
  const sha = await repo.git('rev-parse', 'HEAD');
  const request = {
    ...{ iid: '4', webUrl: URL, state: 'opened', draft: false, conflicts: false, diffHeadSha: sha },
    ...{ sourceBranch: 'feature', sourceProject: { fullPath: 'group/team/app' }, detailedMergeStatus: 'NOT_APPROVED' },
    headPipeline: { status: 'WAITING_FOR_RESOURCE', path: '/p/2' },
  };
  const pipelines = { nodes: [{ ref: 'main', sha, status: 'FAILED', path: '/p/1' }] };
  gitlab.reply({ graphql: { data: { project: { named: { nodes: [request] }, pipelines } } } });
  expect(await repo.json('worktree-list', '--full', '--branches')).toMatchObject([
    { branch: 'main', ci: { status: 'failed', source: 'branch', url: 'https://gitlab.example/p/1' } },
    { ci: { status: 'running', source: 'pr' }, pr: { number: 4, review: 'review_required', mergeable: true } },
  ]);
  expect(gitlab.calls()).toHaveLength(1);
});

test('finish --pr opens a merge request', async ({ repo, gitlab }) => {
  const worktree = await repo.worktree('feature');
  await worktree.commit('Add the form', { 'form.txt': 'x' });
  gitlab.reply({ [`${PROJECT}/merge_requests`]: { iid: 4, web_url: URL } });
  expect(JSON.stringify(await worktree.json('worktree-finish', '--pr'))).toContain(URL);
  const input = { source_branch: 'feature', target_branch: 'main', title: 'Add the form' };
  expect(gitlab.calls().at(-1)).toMatchObject({ input });
});

test('a server is known by a login or by the project file, which cannot name a strange host', async ({
  repo,
  sandbox,
  gitlab,
}) => {
  const hostsAsked = async () => {
    const before = gitlab.calls().length;
    await repo.git('worktree-list', '--full');
    return gitlab
      .calls()
      .slice(before)
      .map(({ host }) => host);
  };
  await gitlab.moveTo('code.example');
  expect(await hostsAsked()).toEqual([]);
  repo.write({ '.config/worktree.toml': '[forge]\nplatform = "gitlab"\nhostname = "api.example"\n' });
  expect(await hostsAsked()).toEqual(['code.example']);
  sandbox.home.write({
    '.config/glab-cli/config.yml': 'hosts:\n    api.example:\n        token: x\n    own.example:\n',
  });
  expect(await hostsAsked()).toEqual(['api.example']);
  repo.write({ '.config/worktree.toml': '' });
  await gitlab.moveTo('ssh.own.example');
  expect(await hostsAsked()).toEqual(['own.example']);
});

test("a token in the environment goes only to a host of the user's choosing", async ({ repo, sandbox, gitlab }) => {
  sandbox.env.GITLAB_TOKEN = 'made-up';
  await repo.git('worktree-list', '--full');
  sandbox.env.GITLAB_HOST = 'gitlab.example';
  await repo.attempt('worktree-switch', 'mr:4');
  expect(gitlab.calls().map(({ token }) => token)).toEqual([undefined, 'made-up']);
});
