import { expect, test } from '../support/sandbox.ts';

test('two worktrees never share a worktree_name, and each keeps the one that it had', async ({ repo }) => {
  await repo.git('config', 'worktree-llm.alias.name', 'echo {{ worktree_name }}');
  const nameIn = (worktree) => worktree.git('worktree-run', 'name');
  const [first, second] = [await repo.worktree('feature/login'), await repo.worktree('fix/login')];
  await repo.git('worktree', 'add', '-q', '../login');
  const names = await Promise.all([first, second, repo.at('../login')].map(nameIn));
  expect([names[0], new Set(names).size]).toEqual(['login', 3]);
  await repo.git('worktree-remove', 'feature/login', 'login');
  expect(await nameIn(second)).toBe(names[1]);
});
