// What Worktrunk 0.74 was seen to do with the same files.
import { expect, test } from '../../support/sandbox.ts';
import { plainWorktree, trace, WORKTRUNK } from '../support.ts';

async function note(repo, hook, values) {
  await repo.commit('Configure', { [WORKTRUNK]: `${hook} = 'echo $(basename "$PWD") ${values} >> ~/trace'` });
  await repo.git('worktree-trust', '--yes');
}

test.for([['worktree-merge'], ['worktree-finish'], ['worktree-remove', '@']])(
  'post-switch runs for the main worktree when %s takes the user there, and only then',
  async (command, { repo }) => {
    await note(repo, 'post-switch', '{{ branch }} {{ worktree_name }}');
    const [here] = [await plainWorktree(repo, 'here'), await plainWorktree(repo, 'other')];
    await here.commit('Work', { a: '' });
    expect((await here.attempt('worktree-remove', 'other')).stderr).not.toContain('post-switch');
    await here.git(...command);
    await expect.poll(() => trace(repo)).toEqual(['repo main repo']);
  },
);

test("after a merge into another branch, post-switch runs in that branch's worktree", async ({ repo }) => {
  await note(repo, 'post-switch', '{{ branch }}');
  const [, child] = [await plainWorktree(repo, 'parent'), await plainWorktree(repo, 'child')];
  await child.commit('Work', { a: '' });
  await child.git('worktree-merge', '--into', 'parent');
  await expect.poll(() => trace(repo)).toEqual(['parent parent']);
});

test('post-merge gets the commit that landed, also when the branch is gone', async ({ repo }) => {
  await note(repo, 'post-merge', '{{ commit }}');
  const work = await plainWorktree(repo, 'work');
  work.write({ a: '' });
  await work.git('worktree-merge', '--delete-branch');
  await expect.poll(() => trace(repo)).toEqual([`repo ${await repo.git('rev-parse', 'HEAD')}`]);
});

test("pre-switch gets the current worktree's path until the new one exists", async ({ repo }) => {
  await note(repo, 'pre-switch', '{{ branch }} {{ worktree_path | basename }}');
  await repo.worktree('new');
  await repo.git('worktree-switch', 'new');
  expect(trace(repo)).toEqual(['repo new repo', 'repo new new']);
});

test('the branch of a detached worktree is HEAD', async ({ repo }) => {
  await note(repo, 'pre-remove', '{{ branch | sanitize }}');
  await repo.git('worktree', 'add', '-q', '--detach', '../loose');
  await repo.git('worktree-remove', '../loose');
  expect(trace(repo)).toEqual(['loose HEAD']);
});

test('the variables that Worktrunk stored for a branch reach its hooks', async ({ repo }) => {
  await note(repo, 'pre-remove', '{{ vars.db.port }}');
  await plainWorktree(repo, 'v1.2');
  await repo.git('config', 'worktrunk.state.v1.2.vars.db', '{"port": 6100}');
  await repo.git('worktree-remove', 'v1.2');
  expect(trace(repo)).toEqual(['v1.2 6100']);
});

test('a failure in a post-create table drops the later steps, but not the rest of the table', async ({ repo }) => {
  const toml = 'post-create = [{ a = "false", b = "echo b >> ~/trace" }, { c = "echo c >> ~/trace" }]';
  await repo.commit('Configure', { [WORKTRUNK]: toml });
  const { status } = await (await repo.worktree('new', '--yes')).attempt('worktree-run', '--follow');
  expect([status, trace(repo)]).toEqual([1, ['b']]);
});
