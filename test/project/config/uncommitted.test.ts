import { GitConfig } from '../../../src/git/config/read-config.ts';
import { withPersonalSettings } from '../../../src/project/config/personal.ts';
import { emptyProject } from '../../../src/project/config/schema.ts';
import { expect, test } from '../../support/sandbox.ts';
import { configure, PROJECT, plainWorktree, trace } from '../support.ts';

const CHECK = 'pre-merge = "test ! -e broken"\n';

async function mergeBrokenWork(worktree) {
  await worktree.commit('Break', { broken: '' });
  return (await worktree.json('worktree-merge')).error?.code;
}

test.for(['untracked', 'staged'])(
  "the main worktree's %s project file and plugin serve the others",
  async (state, { repo }) => {
    repo.write({
      [PROJECT]: `${CHECK}plugins = ["hello.mjs"]\n[aliases]\nhello = "echo hello"`,
      'hello.mjs': "export const preMerge = ({ run }) => run('sh', ['-c', 'echo plugin >> ~/trace']);",
    });
    if (state === 'staged') await repo.git('add', '-A');
    await repo.git('worktree-trust', '--yes');
    const made = await repo.worktree('new');
    expect(await made.git('worktree-run', 'hello')).toBe('hello');
    expect([await mergeBrokenWork(made), trace(repo)]).toEqual(['hook_failed', ['plugin']]);
  },
);

test('a check that is approved in the main worktree runs before it is committed', async ({ repo }) => {
  await configure(repo, 'pre-merge = "true"');
  const [first, second] = [await plainWorktree(repo, 'first'), await plainWorktree(repo, 'second')];
  repo.write({ [PROJECT]: 'pre-merge = "false"' });
  await first.commit('Work', { work: '' });
  await first.git('worktree-merge');
  repo.write({ [PROJECT]: CHECK });
  await repo.git('worktree-trust', '--yes');
  expect(await mergeBrokenWork(second)).toBe('hook_failed');
});

test("a file that the main worktree's branch has committed stays that branch's", async ({ repo }) => {
  const older = await plainWorktree(repo, 'older');
  await repo.git('switch', '-qc', 'experiment');
  await configure(repo, CHECK);
  expect(await mergeBrokenWork(older)).toBeUndefined();
});

test('personal aliases, actions and resources need neither a file nor approval', async ({ repo }) => {
  const settings = {
    'alias.hello': 'echo hello {{ branch }}',
    'resource.Dev.server.exclusive': 'true',
    'resource.Dev.server.acquire': 'pwd > ~/owner',
    'resource.Dev.server.inquire': `printf '{"status": "owned", "owner": "%s"}' "$(cat ~/owner || echo /)"`,
  };
  for (const [key, value] of Object.entries(settings)) await repo.git('config', `worktree-llm.${key}`, value);
  const other = await plainWorktree(repo, 'other');
  expect(await other.git('worktree-run', 'hello')).toBe('hello other');
  const project = withPersonalSettings(
    emptyProject(),
    new GitConfig([{ key: 'worktree-llm.action.h', value: 'hello', scope: '', origin: '' }]),
  );
  expect(project.actions).toEqual({ h: 'hello' });
  await other.git('worktree-resource', 'acquire', 'Dev.server');
  expect((await repo.json('worktree-resource')).resources).toMatchObject([{ name: 'Dev.server', owner: other.path }]);
});
