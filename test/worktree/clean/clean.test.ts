import { readdirSync, rmSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { branches, gate, setHook, startAgent } from '../support.ts';

const reasons = (list) => Object.fromEntries(list.map(({ branch, reason }) => [branch, reason]));

async function mergedWorktree(repo, name, ...flags) {
  const worktree = await repo.worktree(name);
  await worktree.commit(`Work on ${name}`, { [name]: '1' });
  await repo.git('merge', '-q', ...flags, name);
  if (flags.length > 0) await repo.commit(`Squash ${name}`);
  return worktree;
}

test('it finds what is merged, gone or missing, removes it only when told to, and can be undone', async ({
  repo,
  sandbox,
}) => {
  await sandbox.remoteFor(repo);
  await mergedWorktree(repo, 'merged');
  await mergedWorktree(repo, 'squashed', '--squash');
  await (await repo.worktree('rebased')).commit('Picked', { picked: '1' });
  await repo.commit('Meanwhile');
  await repo.git('cherry-pick', 'rebased');
  await repo.git('worktree-remove', 'rebased');
  for (const name of ['gone', 'unique', 'missing', 'open'])
    await (await repo.worktree(name)).commit(name, { [name]: '1' });
  await repo.git('push', '-qu', 'origin', 'gone', 'unique', 'gone:elsewhere');
  await repo.git('push', '-q', 'origin', ':elsewhere', ':unique');
  await repo.git('config', 'branch.gone.merge', 'refs/heads/elsewhere');
  rmSync(repo.at('.worktrees/missing').path, { recursive: true });
  const all = await branches(repo);

  const preview = await repo.json('worktree-clean');
  expect(reasons(preview.candidates)).toEqual({
    merged: 'merged',
    squashed: 'merged',
    rebased: 'merged',
    gone: 'upstream_gone',
    missing: 'missing',
  });
  expect(reasons(preview.spared)).toEqual({ unique: 'it has commits found nowhere else' });
  expect([preview.dry_run, preview.trash_bytes > 0, await branches(repo)]).toEqual([true, true, all]);
  await repo.git('worktree-clean', '--yes');
  expect(await branches(repo)).toEqual(['main', 'missing', 'open', 'unique']);
  await repo.git('worktree-undo');
  expect([await branches(repo), repo.has('.worktrees/squashed/squashed')]).toEqual([all, true]);
  expect(await repo.git('config', 'branch.gone.remote')).toBe('origin');
});

test('it spares what is dirty, new, locked, in use, made by hand or long-lived', async ({ repo, sandbox }) => {
  (await mergedWorktree(repo, 'dirty')).write({ untracked: '1' });
  await repo.git('worktree', 'lock', (await mergedWorktree(repo, 'locked')).path);
  await mergedWorktree(repo, 'develop');
  await mergedWorktree(repo, 'agent');
  await startAgent(repo, 'agent');
  const server = gate(sandbox);
  (await mergedWorktree(repo, 'served')).start('sh', ['-c', server.command]);
  await server.reached();
  await repo.git('worktree', 'add', '-q', '../manual');
  await sandbox.root.at('manual').commit('Manual');
  await repo.git('merge', '-q', 'manual');
  await repo.worktree('new');
  const { removed, spared } = await repo.json('worktree-clean', '--yes');
  expect([removed, Object.keys(reasons(spared)).sort()]).toEqual([
    [],
    ['agent', 'dirty', 'locked', 'manual', 'new', 'served'],
  ]);
});

test('--stale takes an idle worktree, and keeps a branch whose commits are found nowhere else', async ({
  repo,
  sandbox,
}) => {
  await repo.worktree('recent');
  sandbox.env.GIT_COMMITTER_DATE = '2020-01-01T00:00:00Z';
  await (await repo.worktree('idle')).commit('Long ago', { a: '1' });
  expect((await repo.json('worktree-clean', '--yes')).removed).toEqual([]);
  expect((await repo.json('worktree-clean', '--yes', '--stale', '30')).removed).toMatchObject([
    { branch: 'idle', branch_deleted: false },
  ]);
});

test('trash, journal and kept refs go once they are older than keepDays', async ({ repo }) => {
  await repo.worktree('topic');
  await repo.git('worktree-remove', 'topic');
  expect((await repo.json('worktree-clean', '--yes')).expired).toBe(0);
  expect((await repo.json('-c', 'worktree-llm.keepDays=0', 'worktree-clean', '--yes')).expired).toBe(2);
  expect([
    readdirSync(repo.at('.git/worktree-llm/trash').path),
    await repo.git('for-each-ref', 'refs/worktree-llm'),
  ]).toEqual([[], '']);
});

test('a worktree in which a program starts after the preview is kept', async ({ repo, sandbox }) => {
  await mergedWorktree(repo, 'first');
  const second = await mergedWorktree(repo, 'second');
  const [removal, program] = [gate(sandbox, 'removal'), gate(sandbox, 'program')];
  await setHook(repo, 'pre-remove', removal.command);
  const cleaning = repo.json('worktree-clean', '--yes');
  await removal.reached();
  second.start('sh', ['-c', program.command]);
  await program.reached();
  removal.open();
  expect([(await cleaning).removed.map(({ branch }) => branch), second.has()]).toEqual([['first'], true]);
});
