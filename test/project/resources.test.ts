import { expect, test } from '../support/sandbox.ts';
import { configure, isRunning, PROJECT, pidIn, plainWorktree, trace, waitFor } from './support.ts';

const server = (acquire) => `[resources.server]
exclusive = true
icon = "🌐"
acquire = '''${acquire}'''
inquire = '''
if [ -e ~/owner ]; then printf '{"status": "owned", "owner": "%s"}' "$(cat ~/owner)"
else echo '{"status": "unowned"}'; fi'''
`;
const TAKE = 'echo {{ worktree_path }} > ~/owner';

test('an exclusive resource goes to one taker at a time', async ({ repo }) => {
  await configure(repo, server(`echo start >> ~/trace; ${waitFor('go')}; ${TAKE}; echo end >> ~/trace`));
  const other = await plainWorktree(repo, 'other');
  expect(await repo.git('worktree-resource')).toBe('🌐  server  unowned');
  const first = repo.start('git', ['worktree-resource', 'acquire', 'server']);
  await expect.poll(() => trace(repo)).toEqual(['start']);
  const second = other.start('git', ['worktree-resource', 'acquire', 'server']);
  await expect.poll(() => second.output.stderr).toContain('Waiting for main');
  repo.sandbox.home.write({ go: '' });
  expect([(await first.result).status, (await second.result).status]).toEqual([0, 0]);

  await other.git('worktree-resource', 'acquire', 'server');
  expect(trace(repo)).toEqual(['start', 'end', 'start', 'end']);
  expect(await repo.git('worktree-resource')).toContain('owned by other');
  expect((await repo.json('worktree-resource')).resources).toEqual([
    { name: 'server', icon: '🌐', exclusive: true, status: 'owned', owner: other.path },
  ]);
});

test('acquire returns while the server that it started runs on', async ({ repo }) => {
  await configure(repo, server(`(${waitFor('stop')}) & echo $! > ~/pid; ${TAKE}`));
  await repo.git('worktree-resource', 'acquire', 'server');
  expect(isRunning(await pidIn(repo.sandbox.home, 'pid'))).toBe(true);
});

test('the --yes of a command that only reports approves nothing', async ({ repo }) => {
  repo.write({ [PROJECT]: '[resources.server]\nexclusive = true\ninquire = "echo ran >> ~/trace"' });
  await repo.git('worktree-list', '--full', '--yes');
  await repo.git('worktree-status', '--yes');
  expect(trace(repo)).toEqual([]);
});

test('a script that fails, or does not take the resource, is an error', async ({ repo }) => {
  const codeOf = async (acquire, name, ...flags) => {
    repo.write({ [PROJECT]: server(acquire) });
    return (await repo.json('worktree-resource', 'acquire', name, ...flags)).error.code;
  };
  expect(await codeOf(TAKE, 'server')).toBe('not_approved');
  expect(await codeOf('exit 4', 'server', '--yes')).toBe('hook_failed');
  expect(await codeOf('true', 'server', '--yes')).toBe('resource_unavailable');
  expect(await codeOf('true', 'sever')).toBe('unknown_name');
});

test('a resource that cannot answer is unknown, and hides none of the others', async ({ repo }) => {
  const scripts = {
    db: `echo '{"status": "incompatible", "reason": "2 migrations behind"}'`,
    noise: 'echo hello',
    broken: 'echo no docker >&2; exit 2',
    mixed: `echo '{"status": "unowned"}'`,
  };
  repo.write({
    [PROJECT]: Object.entries(scripts)
      .map(([name, text]) => `resources.${name}.inquire = ${JSON.stringify(text)}`)
      .join('\n'),
  });
  const states = async (...flags) =>
    (await repo.json('worktree-resource', ...flags)).resources.map(({ status, reason }) => `${status}: ${reason}`);
  expect(await states()).toEqual(Array(4).fill('unknown: not approved; run git worktree-trust'));
  expect(await states('--yes')).toEqual([
    'incompatible: 2 migrations behind',
    'unknown: inquire printed no JSON',
    'unknown: inquire failed with status 2: no docker',
    'unknown: with exclusive = false, inquire must print the status compatible or incompatible',
  ]);
});
