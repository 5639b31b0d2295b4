import { expect, test } from '../../support/sandbox.ts';
import { configure, isRunning, PROJECT, pidIn, trace, waitFor } from '../support.ts';

const setupOf = (directory) => directory.git('worktree-status', '--get', 'setup');

test('all ten hooks run, each in its place and with its variables', async ({ repo }) => {
  const types = ['switch', 'start', 'commit', 'merge', 'remove'].flatMap((event) => [`pre-${event}`, `post-${event}`]);
  const note = `echo {{ hook_type }} in $(basename "$PWD") for {{ branch }} {{ base | default('-') }} {{ target }} {{ args }} >> ~/trace`;
  await configure(repo, types.map((type) => `${type} = '''${note}'''`).join('\n'));
  const made = await repo.worktree('new');
  await expect.poll(() => trace(repo)).toHaveLength(4);
  made.write({ 'a.txt': 'a' });
  await made.git('worktree-merge');
  const postOnes = () =>
    trace(repo)
      .filter((line) => line.startsWith('post-'))
      .sort();
  await expect
    .poll(postOnes)
    .toEqual([
      'post-commit in new for new - main',
      'post-merge in repo for new - main',
      'post-remove in repo for new - main',
      'post-start in new for new main new',
      'post-switch in new for new main new',
      'post-switch in repo for main new main',
    ]);
  expect(trace(repo).filter((line) => line.startsWith('pre-'))).toEqual([
    'pre-switch in repo for new main new',
    'pre-start in new for new main new',
    'pre-commit in new for new - main',
    'pre-merge in new for new - main',
    'pre-remove in new for new - main',
  ]);
});

test('switching to a worktree that exists runs only the switch hooks, and --no-hooks none', async ({ repo }) => {
  await configure(
    repo,
    ['pre-switch', 'pre-start', 'post-switch'].map((type) => `${type} = "echo ${type} >> ~/trace"`).join('\n'),
  );
  await repo.git('config', 'worktree-llm.hook.pre-switch', 'echo mine >> ~/trace');
  await repo.worktree('new', '--no-hooks');
  await repo.git('worktree-switch', 'new');
  await expect.poll(() => trace(repo)).toEqual(['mine', 'pre-switch', 'post-switch']);
});

test("a branch's name stays text, and hooks write nothing to standard output", async ({ repo }) => {
  const branch = `a'b"c$(touch\${IFS}pwned);\`id\``;
  await configure(repo, `pre-start = '''echo {{ branch }} '{{ branch }}' "{{ branch }}" | tee ~/trace'''`);
  const made = await repo.worktree(branch);
  expect([trace(repo), await made.status()]).toEqual([[`${branch} ${branch} ${branch}`], '']);
});

test('a new tracking branch has its upstream from the start', async ({ repo, sandbox }) => {
  await configure(repo, 'pre-start = "echo {{ upstream }} {{ short_commit }} >> ~/trace"');
  await sandbox.remoteFor(repo);
  await repo.git('push', '-q', 'origin', 'main:theirs');
  await repo.worktree('theirs');
  expect(trace(repo)).toEqual([expect.stringMatching(/^origin\/theirs [0-9a-f]{7,}$/)]);
});

test('a slip in a template, or a failed pre-switch, stops before anything is made', async ({ repo }) => {
  for (const [toml, code] of [
    ['post-start = "echo {{ brnch }}"', 'invalid_template'],
    ['pre-start = "echo {{ upstream }}"', 'invalid_template'],
    ['pre-switch = "false"', 'hook_failed'],
  ]) {
    repo.write({ [PROJECT]: toml });
    expect((await repo.json('worktree-create', 'new', '--yes')).error.code).toBe(code);
    expect([await repo.git('branch', '--list', 'new'), repo.has('.worktrees/new')]).toEqual(['', false]);
  }
});

test('a failed pre-start keeps the worktree and starts nothing more', async ({ repo }) => {
  await configure(repo, 'pre-start = "exit 5"\npost-start = "true"');
  const { status, stderr } = await repo.attempt('worktree-create', 'new');
  expect([status, stderr]).toEqual([1, expect.stringContaining('pre-start failed with status 5')]);
  expect((await repo.at('.worktrees/new').json('worktree-run', '--log')).logs).toEqual([]);
});

test('unapproved set-up is skipped with a warning; personal hooks still run', async ({ repo }) => {
  await configure(repo, 'pre-start = "echo approved >> ~/trace"');
  repo.write({ [PROJECT]: 'pre-start = ["echo new >> ~/trace", "echo approved >> ~/trace"]' });
  await repo.git('config', 'worktree-llm.hook.pre-start', 'echo mine >> ~/trace');
  const { status, stderr } = await repo.attempt('worktree-create', 'new');
  expect([status, trace(repo)]).toEqual([0, ['mine']]);
  expect(stderr).toMatch(/Skipping the project's pre-start: not approved\n.*git worktree-trust/);
});

test.for([
  ['pre-commit', 'worktree-finish'],
  ['pre-merge', 'worktree-merge'],
  ['pre-remove', 'worktree-finish'],
])('%s stops %s when it is not approved, and when it fails', async ([type, command], { repo }) => {
  const tip = await repo.commit('Configure', { [PROJECT]: `${type} = "false"` });
  const made = await repo.worktree('new');
  made.write({ 'a.txt': 'a' });
  expect((await made.json(command)).error.code).toBe('not_approved');
  expect(await made.status()).toBe('?? a.txt');
  expect((await made.json(command, '--yes')).error.code).toBe('hook_failed');
  expect([made.read('a.txt'), await repo.git('rev-parse', 'main')]).toEqual(['a', tip]);
});

test("a branch cannot drop the target's gate, which sees the rebased files and runs once", async ({ repo }) => {
  await configure(repo, '[pre-merge]\nboth = "echo both >> ~/trace"\ngate = "test ! -e bad -o ! -e later"');
  const made = await repo.worktree('new');
  await made.commit('Drop the gate', { [PROJECT]: '[pre-merge]\nboth = "echo both >> ~/trace"', bad: '' });
  await repo.commit('Move on', { later: '' });
  expect((await made.json('worktree-merge')).error.message).toContain('pre-merge:gate failed');
  expect(trace(repo)).toEqual(['both']);
});

test('a branch that is merged from elsewhere passes its own gate too', async ({ repo }) => {
  (await repo.worktree('new')).write({ [PROJECT]: 'pre-merge = "false"' });
  expect((await repo.json('worktree-merge', 'new')).error).toMatchObject({
    code: 'not_approved',
    hint: expect.stringContaining(`git -C ${repo.at('.worktrees/new').path} worktree-trust`),
  });
  expect((await repo.attempt('worktree-run', 'pre-merge', '--branch', 'new', '--yes')).status).toBe(1);
  expect((await repo.json('worktree-merge', 'new', '--yes')).error.code).toBe('hook_failed');
  expect(repo.has(PROJECT)).toBe(false);
});

test('a command that a rebase brings in does not run', async ({ repo }) => {
  await configure(repo, 'pre-remove = "echo approved >> ~/trace"');
  const made = await repo.worktree('new');
  await made.commit('Work', { 'a.txt': 'a' });
  await repo.commit('Change the hook', { [PROJECT]: 'pre-remove = "echo unapproved >> ~/trace"' });
  await made.git('worktree-merge');
  expect(trace(repo)).toEqual(['approved']);
});

test('hooks run in a bare repository, from its default branch', async ({ repo, sandbox }) => {
  await repo.commit('Configure', { [PROJECT]: 'pre-start = "echo {{ repo }} {{ branch }} >> ~/trace"' });
  await repo.git('clone', '-q', '--bare', '.', '../shop/.bare');
  await sandbox.root.at('shop/.bare').worktree('new', '--yes');
  expect(trace(repo)).toEqual(['shop new']);
});

test('a background hook outlives the command, can be followed, and records its failure', async ({ repo }) => {
  await configure(repo, `post-start = "echo early; ${waitFor('go')}; echo late; test -e ~/fixed"`);
  const made = await repo.worktree('new');
  expect(await setupOf(made)).toBe('running');
  const follower = made.start('git', ['worktree-run', '--follow']);
  await expect.poll(() => follower.output.stdout).toMatch(/^early$/m);
  repo.sandbox.home.write({ go: '' });
  expect(await follower.result).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^late\n.*failed with status 1/m),
  });
  expect(await setupOf(made)).toBe('failed');
  repo.sandbox.home.write({ fixed: '' });
  await made.git('worktree-run', 'post-start');
  expect(await setupOf(made)).toBe('done');
});

test("removal ends a worktree's background processes, and no others", async ({ repo }) => {
  const serve = (name) => `sh -c 'echo $$ > ~/{{ branch }}-${name}; ${waitFor('never')}'`;
  repo.sandbox.use('timeout');
  await configure(
    repo,
    `post-start = "timeout 100 ${serve('held')}; true"\npost-switch = "timeout 100 ${serve('left')} &"`,
  );
  const [a] = [await repo.worktree('a'), await repo.worktree('b')];
  const pids = await Promise.all(
    ['a-held', 'a-left', 'b-held', 'b-left'].map((name) => pidIn(repo.sandbox.home, name)),
  );
  await a.git('worktree-run', '--follow', 'post-switch');
  await repo.git('worktree-remove', 'a');
  await expect.poll(() => pids.map(isRunning)).toEqual([false, false, true, true]);
});

test('post-remove still knows the port and the variables of what has gone', async ({ repo }) => {
  await configure(repo, 'post-remove = "echo {{ port }} {{ vars.db }} {{ worktree_name }} >> ~/trace"');
  const made = await repo.worktree('new');
  await made.git('worktree-set', 'vars.db=shop');
  const port = await made.git('worktree-status', '--get', 'port');
  await repo.git('worktree-remove', 'new', '--delete-branch');
  await expect.poll(() => trace(repo)).toEqual([`${port} shop new`]);
});
