import { expect, test } from '../support/sandbox.ts';
import { startAgent } from '../worktree/support.ts';
import { addWorktree, childrenOf } from './worktrees.ts';

async function merge(repo, worktree, name) {
  await worktree.commit(`Work on ${name}`, { [name]: '1' });
  await repo.git('merge', '-q', '--no-edit', name);
  return worktree;
}

const merged = async (repo, name) => merge(repo, await repo.worktree(name), name);

/** The branches that the list dims, and those that a clean-up would remove as merged. */
async function answers(directory) {
  const { stdout } = await directory.run('git', ['worktree-list'], { env: { FORCE_COLOR: '1' } });
  const names = (await directory.json('worktree-list')).map(({ branch }) => branch);
  const { candidates } = await directory.json('worktree-clean', '--dry-run');
  return {
    list: names.filter((name) => stdout.includes(` \x1b[2m${name}\x1b`)).sort(),
    clean: candidates.flatMap(({ branch, reason }) => (reason === 'merged' ? branch : [])).sort(),
  };
}

test('the list marks exactly the worktrees that a clean-up would remove as merged', async ({ repo }) => {
  await repo.worktree('new-and-behind');
  await merged(repo, 'merged');
  await (await repo.worktree('squashed')).commit('Squash me', { squashed: '1' });
  await repo.git('merge', '-q', '--squash', 'squashed');
  await repo.commit('Squash');
  await (await merge(repo, await addWorktree(repo, 'adopted'), 'adopted')).git('worktree-set', 'ticket=1');
  await merge(repo, await addWorktree(repo, 'by-hand'), 'by-hand');
  await (await repo.worktree('open')).commit('Not merged', { open: '1' });
  (await merged(repo, 'dirty')).write({ untracked: '1' });
  await repo.git('worktree', 'lock', (await merged(repo, 'locked')).path);
  await (await merged(repo, 'bisecting')).git('bisect', 'start');
  await merged(repo, 'develop');
  await merged(repo, 'with-agent');
  await startAgent(repo, 'with-agent');
  await repo.commit('Ignore nested worktrees', { '.gitignore': 'nested\n' });
  await repo.git('worktree', 'add', '-q', '--detach', (await merged(repo, 'outer')).at('nested').path);
  const current = await merged(repo, 'current');
  await merged(repo, 'level-with-main');
  await repo.worktree('new');

  const safe = ['adopted', 'level-with-main', 'merged', 'squashed'];
  expect(await answers(current)).toEqual({ list: safe, clean: safe });
  expect(await childrenOf(current, 'worktree-list')).not.toContain('log');
});

test("an upstream of another name is not the default branch's copy, for the list as for a clean-up", async ({
  repo,
  sandbox,
}) => {
  await sandbox.remoteFor(repo);
  await (await repo.worktree('topic')).commit('Only in staging', { topic: '1' });
  await repo.git('push', '-q', 'origin', 'topic:staging');
  await repo.git('branch', '-q', '--set-upstream-to=origin/staging', 'main');
  expect(await answers(repo)).toEqual({ list: [], clean: [] });
});
