import { expect, test } from '../../support/sandbox.ts';
import { branches, setHook } from '../support.ts';

/** Branches that began on the first commit, and have been merged since. */
async function mergedBranches(repo, names) {
  const tips = [await repo.git('rev-parse', 'HEAD'), await repo.commit('Work')];
  for (const tip of tips) {
    const input = names.map((name) => `update refs/heads/${name} ${tip}\n`).join('');
    await repo.run('git', ['update-ref', '--stdin'], { input });
  }
}

const LONG_AGO = { GIT_COMMITTER_DATE: '2020-01-01T00:00:00Z' };

const gitCalls = async (repo, ...args) => (await repo.attempt(...args, '-v')).stderr.match(/^\$ git /gm).length;

test('hundreds of merged branches take no more git calls than a few', async ({ repo }) => {
  const named = (prefix, length) => Array.from({ length }, (_, index) => `${prefix}${index}`);
  await repo.git('worktree-clean');
  await mergedBranches(repo, named('few', 5));
  const few = [await gitCalls(repo, 'worktree-clean', '--dry-run'), await gitCalls(repo, 'worktree-clean', '--yes')];
  await mergedBranches(repo, named('many', 200));
  const many = [await gitCalls(repo, 'worktree-clean', '--dry-run'), await gitCalls(repo, 'worktree-clean', '--yes')];
  expect([many, await branches(repo)]).toEqual([few, ['main']]);
});

test('among hundreds of branches, the preview tells the new and the idle ones as it does among a few', async ({
  repo,
}) => {
  const names = Array.from({ length: 300 }, (_, index) => `many/${index}`);
  await mergedBranches(repo, names);
  await repo.git('branch', 'new');
  const idle = await repo.run('git', ['commit-tree', '-m', 'Idle', 'HEAD^{tree}'], { env: LONG_AGO });
  await repo.run('git', ['branch', 'idle', idle.stdout.trim()], { env: LONG_AGO });
  await repo.git('branch', 'lately', 'idle');
  const { candidates } = await repo.json('worktree-clean', '--stale', '30');
  expect(candidates.map(({ branch }) => branch)).toEqual(['idle', ...names.sort()]);
});

test('a batch of deletions is undone whole, and a branch that cannot go holds up no other', async ({ repo }) => {
  await mergedBranches(repo, ['a', 'b', 'stuck']);
  await repo.git('config', 'branch.a.description', 'Kept for undo');
  repo.write({ '.git/hooks/reference-transaction': '#!/bin/sh\n! grep -q refs/heads/stuck\n' }, 0o755);
  const { removed, failed } = await repo.json('worktree-clean', '--yes');
  expect([removed, failed]).toMatchObject([[{ branch: 'a' }, { branch: 'b' }], [{ branch: 'stuck' }]]);
  await repo.git('worktree-undo');
  expect(await branches(repo)).toEqual(['a', 'b', 'main', 'stuck']);
  expect(await repo.git('config', 'branch.a.description')).toBe('Kept for undo');
});

test('a damaged record costs only its own branch', async ({ repo }) => {
  await repo.git('worktree-remove', (await repo.worktree('damaged')).path);
  await repo.run('sh', ['-c', 'for file in .git/worktree-llm/branches/*; do echo x > "$file"; done']);
  await mergedBranches(repo, ['a', 'b', 'z']);
  const { candidates, spared } = await repo.json('worktree-clean');
  expect([candidates, spared]).toMatchObject([
    [{ branch: 'a' }, { branch: 'b' }, { branch: 'z' }],
    [{ branch: 'damaged' }],
  ]);
});

test('a branch that gets a commit after the preview is kept', async ({ repo }) => {
  for (const name of ['first', 'second']) {
    await (await repo.worktree(name)).commit(name, { [name]: '1' });
    await repo.git('merge', '-q', name);
  }
  await setHook(repo, 'pre-remove', 'cd ../second && touch late && git add late && git commit -qm Late');
  expect((await repo.json('worktree-clean', '--yes')).removed).toMatchObject([{ branch: 'first' }]);
  expect(repo.has('.worktrees/second/late')).toBe(true);
});

test('an upstream that is fetched to another place, or not at all, is not gone', async ({ repo, sandbox }) => {
  await sandbox.remoteFor(repo);
  for (const name of ['moved', 'unfetched']) await (await repo.worktree(name)).commit(name, { [name]: '1' });
  await repo.git('config', 'remote.origin.fetch', '+refs/heads/m*:refs/remotes/up/m*');
  await repo.git('push', '-qu', 'origin', 'moved', 'unfetched');
  expect(await repo.json('worktree-clean')).toMatchObject({ candidates: [], spared: [] });
});

test('a different edit in a legacy encoding is not taken for merged', async ({ repo }) => {
  await repo.commit('Add the strings', { ru: 'answer=none\n' });
  await (await repo.worktree('topic')).commit('Say no', { ru: Buffer.from('answer=\xed\xe5\xf2\n', 'latin1') });
  await repo.commit('Say so', { ru: Buffer.from('answer=\xf2\xe0\xea\n', 'latin1') });
  expect((await repo.json('worktree-clean')).candidates).toEqual([]);
  expect((await repo.json('worktree-remove', '--delete-branch', 'topic')).error.code).toBe('unmerged');
});
