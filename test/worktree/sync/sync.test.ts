import { expect, test } from '../../support/sandbox.ts';
import { expectFailure, startAgent } from '../support.ts';

const statuses = ({ branches }) => Object.fromEntries(branches.map(({ branch, status }) => [branch, status]));

async function stackOf(repo) {
  const parent = await repo.worktree('parent');
  await parent.commit('Parent 1', { parent: '1\n' });
  await parent.commit('Parent 2', { parent: '2\n' });
  const child = await repo.worktree('child', '--base', 'parent');
  await child.commit('Child', { child: '1\n' });
  return { parent, child };
}

test('commits that the parent has in a new form are not reported as left out', async ({ repo }) => {
  await stackOf(repo);
  await repo.commit('Meanwhile', { other: '1' });
  expect((await repo.attempt('worktree-sync')).stderr).toBe(
    '✓ Rebased parent onto main\n✓ Rebased child onto parent\n',
  );
});

test('it fetches, rebases parents first even after an amend, and undo reverses all of it', async ({
  repo,
  sandbox,
}) => {
  const { other } = await sandbox.remoteFor(repo);
  const { parent, child } = await stackOf(repo);
  parent.write({ parent: 'amended\n' });
  await parent.git('commit', '-qa', '--amend', '-m', 'Amended');
  await other.commit('Upstream', { upstream: '1' });
  await other.git('push', '-q');
  expect(statuses(await repo.json('worktree-sync', 'parent', '--no-fetch'))).toMatchObject({
    main: 'up_to_date',
    child: 'rebased',
  });
  await repo.git('worktree-undo');

  const before = await repo.git('rev-parse', 'main', 'parent', 'child');
  expect(statuses(await repo.json('worktree-sync'))).toEqual({
    main: 'fast_forwarded',
    parent: 'rebased',
    child: 'rebased',
  });
  expect(await child.subjects()).toEqual(['Child', 'Amended', 'Parent 1', 'Upstream', 'Add readme']);
  await child.git('worktree-undo');
  expect([await repo.git('rev-parse', 'main', 'parent', 'child'), await child.status(), await repo.status()]).toEqual([
    before,
    '',
    '',
  ]);
});

test.for(['by us', 'elsewhere'])(
  'after its parent was squash-merged %s, a child moves onto the target with its own commits',
  async (how, { repo }) => {
    const { child } = await stackOf(repo);
    if (how === 'by us') await repo.git('worktree-merge', 'parent', '--squash', '-m', 'Squashed', '-d');
    else await repo.commit('Squashed', { parent: '2\n' });
    await repo.git('worktree-sync');
    expect(await child.subjects()).toEqual(['Child', 'Squashed', 'Add readme']);
    expect(await child.json('worktree-merge')).toMatchObject({ target: 'main', commits: 1 });
  },
);

test('the child of a parent that was removed unmerged keeps the commits it was built on', async ({ repo }) => {
  const { child } = await stackOf(repo);
  await repo.git('worktree-remove', '-fd', 'parent');
  await repo.commit('Meanwhile');
  await child.git('worktree-merge');
  expect(await repo.subjects()).toEqual(['Child', 'Parent 2', 'Parent 1', 'Meanwhile', 'Add readme']);
});

test("it skips what is dirty or busy, says so, and never rebases other people's branches", async ({
  repo,
  sandbox,
}) => {
  const { other } = await sandbox.remoteFor(repo);
  await other.commit('Theirs', { theirs: '1' });
  await other.git('push', '-q', 'origin', 'HEAD:theirs');
  await repo.worktree('theirs', '--fetch');
  (await repo.worktree('dirty')).write({ a: '1' });
  await repo.worktree('empty');
  await startAgent(repo, 'busy');
  await repo.commit('Meanwhile');
  const { stdout, stderr } = await repo.attempt('worktree-sync', '--json');
  expect(statuses(JSON.parse(stdout))).toEqual({
    main: 'up_to_date',
    theirs: 'up_to_date',
    dirty: 'skipped',
    busy: 'skipped',
    empty: 'rebased',
  });
  expect(stderr).toMatch(/Skipped busy: agent is at work.*Skipped dirty: it has uncommitted work/s);
});

test("a conflict stops only that branch's descendants; --abort and --continue follow", async ({ repo }) => {
  const { parent, child } = await stackOf(repo);
  await (await repo.worktree('unrelated')).commit('Unrelated', { unrelated: '1' });
  await repo.commit('Clash', { parent: 'main\n' });
  const { status, stdout } = await repo.attempt('worktree-sync', '--json');
  expect([status, statuses(JSON.parse(stdout))]).toEqual([
    3,
    { main: 'up_to_date', parent: 'conflict', child: 'skipped', unrelated: 'rebased' },
  ]);
  await expectFailure(parent, 'conflict', 'worktree-merge');
  await repo.git('worktree-sync', '--abort');
  expect([await parent.status(), parent.read('parent')]).toEqual(['', '2\n']);
  await expectFailure(repo, 'nothing_in_progress', 'worktree-sync', '--continue');

  const before = await repo.git('rev-parse', 'parent', 'child');
  await repo.attempt('worktree-sync');
  expect((await repo.attempt('worktree-sync', '--continue')).status).toBe(3);
  parent.write({ parent: '1\n' });
  expect(statuses(await repo.json('worktree-sync', '--continue'))).toMatchObject({
    parent: 'rebased',
    child: 'rebased',
  });
  expect(await child.subjects()).toEqual(['Child', 'Parent 2', 'Parent 1', 'Clash', 'Add readme']);
  await repo.git('worktree-undo');
  expect(await repo.git('rev-parse', 'parent', 'child')).toBe(before);
});

test('--continue lists only the files that are still unresolved', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Work', { a: 'topic\n', b: 'topic\n' });
  await repo.commit('Clash', { a: 'main\n', b: 'main\n' });
  const filesAfter = async (...flags) => {
    const { branches } = JSON.parse((await repo.attempt('worktree-sync', '--json', ...flags)).stdout);
    return branches.find(({ branch }) => branch === 'topic').files;
  };
  expect(await filesAfter()).toEqual(['a', 'b']);
  topic.write({ a: 'both\n' });
  expect(await filesAfter('--continue')).toEqual(['b']);
});

test('setting another base moves only its own commits at the next sync, and a ring is refused', async ({ repo }) => {
  const { parent, child } = await stackOf(repo);
  await expectFailure(parent, 'usage', 'worktree-set', 'base=child');
  await child.git('worktree-set', 'base=main');
  await repo.git('worktree-sync');
  expect(await child.subjects()).toEqual(['Child', 'Add readme']);
});
