import { expect, test } from '../../support/sandbox.ts';
import { branches, conflictingWorktree, expectSound, gate, setHook } from '../support.ts';

const names = (count, prefix) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);

test('32 merges started together all land, in a straight line, and leave the main checkout clean', {
  timeout: 400_000,
}, async ({ repo }) => {
  const agents = names(32, 'agents/a');
  const worktrees = await Promise.all(agents.map((name) => repo.worktree(name)));
  for (const [index, worktree] of worktrees.entries()) worktree.write({ [`file-${index}`]: `${index}` });
  await Promise.all(worktrees.map((worktree) => worktree.git('worktree-merge', '--delete-branch')));
  expect((await repo.subjects()).length).toBe(33);
  expect([await repo.git('rev-list', '--merges', 'main'), await repo.status(), await branches(repo)]).toEqual([
    '',
    '',
    ['main'],
  ]);
  expect(agents.filter((_, index) => repo.read(`file-${index}`) !== `${index}`)).toEqual([]);
  await expectSound(repo);
});

test('a waiter is told who is ahead, never robs a live holder, and goes on when the holder is killed', async ({
  repo,
  sandbox,
}) => {
  const [slow, next] = [await repo.worktree('slow'), await repo.worktree('next')];
  slow.write({ slow: '1' });
  next.write({ next: '1' });
  const checks = gate(sandbox);
  const holder = slow.start('git', ['-c', `worktree-llm.hook.pre-merge=${checks.command}`, 'worktree-merge']);
  await checks.reached();
  const waiter = next.start('git', ['worktree-merge']);
  await expect.poll(() => waiter.output.stderr).toContain('Waiting for main, behind slow');
  expect(waiter.output.stderr).toContain('Committed');
  expect(await repo.subjects()).toEqual(['Add readme']);
  holder.signal('SIGKILL');
  expect((await waiter.result).status).toBe(0);
  checks.open();
  await slow.git('worktree-merge');
  expect([repo.has('slow'), repo.has('next')]).toEqual([true, true]);
});

test('a target that plain git moves during the checks is rebased onto and checked again', async ({ repo, sandbox }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('Work', { a: '1' });
  const log = `${sandbox.root.path}/checked`;
  await setHook(
    repo,
    'pre-merge',
    `test -e ${log} || git -C ${repo.path} commit -q --allow-empty -m Direct; git rev-parse HEAD >> ${log}`,
  );
  const { commit } = await topic.json('worktree-merge');
  expect(await repo.subjects()).toEqual(['Work', 'Direct', 'Add readme']);
  expect(sandbox.root.read('checked').split('\n').slice(1)).toEqual([commit, '']);
});

test('a merge that stops at a conflict leaves the queue', async ({ repo }) => {
  expect((await (await conflictingWorktree(repo)).attempt('worktree-merge')).status).toBe(3);
  (await repo.worktree('next')).write({ next: '1' });
  expect(await repo.json('worktree-merge', 'next')).toMatchObject({ status: 'merged' });
});

test('a hook that needs the lock of its own merge fails instead of waiting for ever', async ({ repo }) => {
  (await repo.worktree('topic')).write({ a: '1' });
  await setHook(repo, 'pre-merge', 'git worktree-sync');
  expect((await repo.attempt('worktree-merge', 'topic')).stderr).toContain('needs a lock');
});

test('creates, removes and lists run together, with tracking branches and repeated names', async ({
  repo,
  sandbox,
}) => {
  const { other } = await sandbox.remoteFor(repo);
  const [shared, old] = [names(4, 'shared'), names(4, 'team/old')];
  await other.git('push', '-q', 'origin', ...shared.map((name) => `HEAD:refs/heads/${name}`));
  for (const name of old) await repo.worktree(name);
  await Promise.all([
    ...shared.map((name) => repo.worktree(name, '--fetch')),
    ...names(6, '').map((index) => repo.worktree(`team/new${index % 2}`)),
    ...old.map((name) => repo.git('worktree-remove', '--delete-branch', name)),
    ...old.map(() => repo.git('worktree-list')),
  ]);
  expect(await branches(repo)).toEqual(['main', ...shared, 'team/new0', 'team/new1']);
  expect((await repo.git('config', '--get-regexp', 'branch.shared.*merge')).split('\n').length).toBe(4);
});
