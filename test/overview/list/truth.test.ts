import { rmSync, utimesSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { addWorktree, mapRows, rowsOf } from '../worktrees.ts';

const narrowList = async (repo, ...flags) =>
  (await repo.run('git', ['worktree-list', ...flags], { env: { COLUMNS: '80' } })).stdout;

test("an agent's task is on its row, also in a narrow table", async ({ repo }) => {
  await repo.git('worktree-llm', 'a-branch-with-quite-a-long-name', '--agent', 'true', '-p', 'Explain zebra\nhandling');
  expect(await narrowList(repo)).toContain('Explain zebra');
  expect((await rowsOf(repo))['a-branch-with-quite-a-long-name'].task).toBe('Explain zebra\nhandling');
});

test('a branch in a paused merge is measured by its own commits', async ({ repo }) => {
  const tip = await (await repo.worktree('topic')).commit('Ours', { 'README.md': 'ours\n' });
  await repo.commit('Theirs', { 'README.md': 'theirs\n' });
  expect((await repo.attempt('worktree-merge', 'topic')).status).toBe(3);

  expect(await repo.json('worktree-status', 'topic')).toMatchObject({
    commit: { sha: tip },
    base: { ahead: 1, behind: 1 },
    main_state: 'would_conflict',
    operation_state: 'conflicts',
  });
  expect((await repo.json('worktree-conflicts')).conflicts).toEqual([{ a: 'main', b: 'topic', files: ['README.md'] }]);
});

test('symbols line up, and a gone directory and a branch with no worktree are marked', async ({ repo }) => {
  (await addWorktree(repo, 'edited')).write({ 'README.md': 'edited\n', 'new.txt': '' });
  (await addWorktree(repo, 'added')).write({ 'new.txt': '' });
  rmSync((await addWorktree(repo, 'gone')).path, { recursive: true });
  await repo.git('branch', 'parked');

  const lines = (await narrowList(repo, '--branches')).split('\n').map((line) => line.slice(0, 14).trimEnd());
  expect(lines.slice(1, 6)).toEqual([
    '@ main       ^',
    '  added     ?–',
    '  edited   !?–',
    '  gone    ⊘',
    '/ parked     _',
  ]);
});

test("age is the worktree's own, and one that nobody has touched for weeks is stale", async ({ repo, sandbox }) => {
  sandbox.env.GIT_COMMITTER_DATE = '2020-01-01T00:00:00Z';
  await repo.commit('Long ago');
  await addWorktree(repo, 'fresh');
  await addWorktree(repo, 'left');
  (await addWorktree(repo, 'resumed')).write({ 'notes.txt': '' });
  const made = new Date(Date.now() - 20.5 * 86_400_000);
  for (const file of ['left/HEAD', 'left/commondir', 'resumed/HEAD', 'resumed/commondir'])
    utimesSync(repo.at('.git/worktrees', file).path, made, made);

  expect(mapRows(await rowsOf(repo), (row) => row.stale)).toEqual({ left: true });
  expect(await repo.git('worktree-list')).toMatch(/fresh .* (now|\dm) .*\n +left .* stale.* 20d /);
});

test('a long-lived branch is not dimmed as safe to remove', async ({ repo }) => {
  for (const branch of ['develop', 'topic']) {
    await (await repo.worktree(branch)).commit(`Work on ${branch}`);
    await repo.git('merge', '-q', branch);
  }
  const { stdout } = await repo.run('git', ['worktree-list'], { env: { FORCE_COLOR: '1' } });
  expect(['develop', 'topic'].map((name) => stdout.includes(`\x1b[2m${name}`))).toEqual([false, true]);
});
