import { expect, test } from '../support/sandbox.ts';
import { StandIn } from './stand-in.ts';

async function claudeIn(repo) {
  await repo.git('worktree-setup', 'agent', 'claude', '--worktrees');
  const agent = new StandIn('claude', repo);
  const create = async (name) => {
    const { status, stdout, stderr } = await agent.runHook('WorktreeCreate', { name });
    expect([status, stdout], stderr).toEqual([0, `${repo.at('.worktrees', name).path}\n`]);
    return repo.at(stdout.trim());
  };
  return { agent, create, remove: ({ path }) => agent.runHook('WorktreeRemove', { worktree_path: path }) };
}

test("Claude Code's worktrees are made with our hooks, and an unused one goes with its branch", async ({ repo }) => {
  await repo.git('config', 'worktree-llm.hook.pre-start', 'echo noise; touch "$HOME/ran"');
  const { agent, create, remove } = await claudeIn(repo);
  const worktree = await create('bold-oak');
  expect(repo.sandbox.home.has('ran')).toBe(true);
  await agent.fire('UserPromptSubmit', { cwd: worktree.path });
  await remove(worktree);
  expect([worktree.has(), await repo.git('branch', '--list', 'bold-oak')]).toEqual([false, '']);
});

test('removal keeps commits, uncommitted work and a branch that was there before', async ({ repo }) => {
  await repo.git('branch', 'older');
  const { create, remove } = await claudeIn(repo);
  const [committed, dirty, older] = [await create('committed'), await create('dirty'), await create('older')];
  const tip = await committed.commit('Work', { 'a.txt': 'a' });
  dirty.write({ 'b.txt': 'b' });
  for (const worktree of [committed, dirty, older, repo]) await remove(worktree);
  expect([committed, dirty, older, repo].map((worktree) => worktree.has())).toEqual([false, true, false, true]);
  expect(await repo.git('rev-parse', 'committed')).toBe(tip);
  expect(await repo.git('branch', '--list', 'older')).toContain('older');
});

test('a bad or missing name fails with a reason and no path', async ({ repo }) => {
  const { agent } = await claudeIn(repo);
  for (const fields of [{ name: '../up' }, { name: 7 }, {}]) {
    const result = await agent.runHook('WorktreeCreate', fields);
    expect(result).toMatchObject({ stdout: '', stderr: expect.stringMatching(/valid branch|no worktree/) });
    expect(result.status).not.toBe(0);
  }
});
