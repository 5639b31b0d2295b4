import { rmSync } from 'node:fs';
import { expect } from '../support/sandbox.ts';
import { test, urlOf } from './github.ts';

async function rowsOf(repo) {
  const rows = await repo.json('worktree-list', '--full', '--branches');
  return Object.fromEntries(rows.map((row) => [row.branch, row]));
}

test('one call gives the CI, review and merge state of every branch', async ({ repo, github }) => {
  const odd = 'say"hi}{owner}';
  const tips = {
    approved: await github.propose('approved', { reviewDecision: 'APPROVED' }),
    '123': await github.propose('123', { isDraft: true }),
    [odd]: await github.propose(odd, { mergeable: 'CONFLICTING' }),
    merged: await github.propose('merged', { state: 'MERGED', mergeable: 'UNKNOWN' }),
  };
  await github.propose('reused', { state: 'CLOSED' });
  await github.propose('local', { owner: 'stranger' });
  await github.propose('behind');
  await repo.git('fetch', '-q');
  await github.origin.git('branch', '-D', 'reused');
  for (const [branch, tip] of Object.entries({ ...tips, reused: 'main', local: 'main', behind: 'main' }))
    await repo.git('branch', branch, tip);
  const main = await repo.git('rev-parse', 'main');
  Object.assign(github.checks, { [tips.approved]: 'SUCCESS', [tips['123']]: 'PENDING', [main]: 'FAILURE' });

  const rows = await rowsOf(repo);
  expect(rows.approved.ci).toEqual({ status: 'passed', source: 'pr', stale: false, url: `${urlOf(1)}/checks` });
  expect(rows.approved.pr).toEqual({ number: 1, url: urlOf(1), state: 'open', review: 'approved', mergeable: true });
  expect(rows['123']).toMatchObject({ ci: { status: 'running' }, pr: { number: 2, state: 'draft' } });
  expect(rows[odd]).toMatchObject({ ci: { status: 'conflicts' }, pr: { mergeable: false } });
  expect(rows.merged).toMatchObject({ ci: { status: 'no-ci' }, pr: { state: 'merged' } });
  expect(rows.main.ci).toMatchObject({ status: 'failed', source: 'branch' });
  expect(rows.behind.ci.stale).toBe(true);
  expect([rows.local.pr, rows.local.ci, rows.reused.pr]).toEqual([undefined, undefined, undefined]);
  expect(github.requests).toHaveLength(1);
});

test('the answer is kept until a push, and a plain list asks nothing', async ({ repo, github }) => {
  await repo.git('worktree-list');
  expect(github.requests).toHaveLength(0);
  await rowsOf(repo);
  github.checks[await repo.commit('More')] = 'PENDING';
  expect((await rowsOf(repo)).main.ci).toMatchObject({ status: 'no-ci', stale: true });
  expect(github.requests).toHaveLength(1);
  await repo.git('push', '-q');
  expect((await rowsOf(repo)).main.ci).toMatchObject({ status: 'running', stale: false });
});

test.for([
  ['missing', 'gh is not installed', ({ sandbox }) => rmSync(sandbox.root.at('tools/gh').path)],
  ['logged out', 'gh is not logged in', ({ sandbox }) => delete sandbox.env.GH_TOKEN],
  ['refused', 'gh is not logged in', ({ github }) => Object.assign(github, { override: [401, { message: 'Bad' }] })],
  [
    'limited',
    'rate limit',
    ({ github }) => Object.assign(github, { override: [200, { errors: [{ message: 'rate limit' }] }] }),
  ],
  ['slow', 'no answer in', ({ github }) => Object.assign(github, { override: 'hang' })],
])('a gh that is %s costs only its own column', async ([, reason, spoil], { sandbox, repo, github }) => {
  spoil({ sandbox, github });
  repo.write({ 'new.txt': 'x' });
  const { main } = await rowsOf(repo);
  expect(main.ci).toMatchObject({ status: 'error', reason: expect.stringContaining(reason) });
  expect(main.working_tree.untracked).toBe(true);
  expect(main.error).toBeUndefined();
});

test('checks that the token may not read are unknown, and the pull request still shows', async ({ repo, github }) => {
  await github.propose('idea');
  await repo.git('branch', 'idea');
  github.mayReadChecks = false;
  expect((await rowsOf(repo)).idea).toMatchObject({
    ci: { status: 'error', reason: 'Not accessible' },
    pr: { number: 1 },
  });
});

test("a branch's pull request is found behind those of forks that have the same name", async ({ repo, github }) => {
  for (let number = 1; number <= 130; number++) github.pulls.push({ number, branch: 'fix', owner: `fan${number}` });
  await github.propose('fix');
  await repo.git('branch', 'fix');
  expect((await rowsOf(repo)).fix.pr.number).toBe(131);
});
