import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, projectRoot, test } from '../support/sandbox.ts';

test('the demo runs the whole loop, and leaves nothing behind', async ({ sandbox }) => {
  const { status, stdout, stderr } = await sandbox.root.run('node', [
    join(projectRoot, 'scripts/demo.mjs'),
    '--no-build',
  ]);
  expect(status, stderr).toBe(0);
  expect(stdout).toContain('~/shop/.worktrees/guide $ git worktree-merge\n');
  expect(stdout).toMatch(/~\/shop \$ git log.*\n\* \w+ .*applyDiscount.*\n\* \w+ .*\n\* \w+ Add the cart\n/);
  expect(stdout).toMatch(/merged \(1 retry\) +Add sales tax.*\n.*\n.*\n3 merged\n/);
  expect(readdirSync(sandbox.home.path)).toEqual(['.gitconfig']);
  expect(readdirSync(sandbox.env.TMPDIR)).toEqual([]);
});
