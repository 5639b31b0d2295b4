// An agent runs `git switch -c` in a worktree whose base is not the default branch.
import { expect, test } from '../../support/sandbox.ts';

async function switchedWorktree(repo) {
  await repo.git('switch', '-qc', 'develop');
  await repo.commit('Add unreleased work', { 'unreleased.txt': '1' });
  await repo.git('switch', '-q', 'main');
  const worktree = await repo.worktree('topic', '--base', 'develop');
  await worktree.git('switch', '-qc', 'fix');
  await worktree.commit('Fix it', { 'fix.txt': '1' });
  return worktree;
}

test.for([
  ['nothing', [], 'fix'],
  ['a sync', ['worktree-sync'], 'fix'],
  ['its removal', ['worktree-remove', 'fix'], 'fix'],
  ['a finish', ['worktree-finish', 'fix'], 'fix'],
  ['a rename', ['worktree-move', 'fix', 'mend'], 'mend'],
  ['a move of all worktrees', ['worktree-move', '--all'], 'fix'],
  ['an agent', ['worktree-llm', 'fix', '--agent', 'true'], 'fix'],
] as const)("after %s, the new branch merges into the worktree's base", async ([, command, branch], { repo }) => {
  await switchedWorktree(repo);
  if (command.length > 0) await repo.git(...command);
  expect(await repo.json('worktree-merge', branch)).toMatchObject({ target: 'develop', commits: 1 });
  expect(await repo.subjects('main')).toEqual(['Add readme']);
});

test('a visit passes the base on, but not to a branch that was started somewhere else', async ({ repo }) => {
  const worktree = await switchedWorktree(repo);
  await repo.git('worktree-switch', 'fix');
  await worktree.git('switch', '-qc', 'elsewhere', 'main');
  const baseOf = async (branch) => (await repo.json('worktree-set', branch, 'marker=')).base;
  expect([await baseOf('fix'), await baseOf('elsewhere')]).toEqual(['develop', 'main']);
});
