import { hintFrom } from '../../src/core/hints.ts';
import { expect, test } from '../support/sandbox.ts';

test.for([
  ['Run git fetch, then git worktree-sync', "Run git -C '/a b' fetch, then git -C '/a b' worktree-sync"],
  ["The branch's: git worktree-llm -p 'Fix git add'", "The branch's: git -C '/a b' worktree-llm -p 'Fix git add'"],
  ['Fix what git reports, then run git worktree-workspace init'],
  ['Run git -C /c commit, or go there and run git worktree repair'],
])('%s', ([hint, expected = hint]) => expect(hintFrom('/a b', hint)).toBe(expected));

test('under --repo, a hint works where it is read', async ({ repo, sandbox }) => {
  await repo.git('worktree-list');
  const { error } = await sandbox.home.json('worktree-merge', '--repo', 'repo', 'topic');
  await sandbox.home.run('sh', ['-c', error.hint.replace(/^.*run /, '')]);
  expect(repo.has('.worktrees/topic')).toBe(true);
});
