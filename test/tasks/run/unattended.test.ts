import { expect, test } from '../../support/sandbox.ts';
import { hang, isRunning, setCheck, shellAgent, until } from '../support.ts';

const unattended = async (repo, task, ...flags) => {
  const { status, stdout, stderr } = await repo.attempt('worktree-llm', '-p', task, '--unattended', '--json', ...flags);
  return { exit: status, stderr, ...JSON.parse(stdout) };
};

test('work is ready without --merge, lands with it, and undo takes it back', async ({ repo }) => {
  const prompts = await shellAgent(repo);
  const task = 'Add a greeting\ndo: echo hello >greeting.txt';
  const ready = await unattended(repo, task);
  expect(ready).toMatchObject({ exit: 0, status: 'ready', branch: 'add-greeting', has_checks: false });
  expect(ready.size).toEqual({ commits: 1, files: 1, added: 1, deleted: 0 });
  expect(ready.stderr).toContain('This project has no checks');
  expect(await repo.subjects()).toEqual(['Add readme']);
  expect(await repo.at(ready.path).status()).toBe('');

  const merged = await unattended(repo, task, '--merge');
  expect(merged).toMatchObject({ exit: 0, status: 'merged', target: 'main' });
  expect([repo.read('greeting.txt'), repo.has(ready.path), prompts()]).toEqual(['hello\n', false, [task]]);
  await repo.git(...merged.next.split(' ').slice(1));
  expect([repo.has('greeting.txt'), repo.at(ready.path).read('greeting.txt')]).toEqual([false, 'hello\n']);
});

test("a failed check's output goes back to the agent, without its secrets, as often as --retries allows", async ({
  repo,
}) => {
  const prompts = await shellAgent(repo);
  const token = `ghp_${'a1B2c3D4e'.repeat(4)}`;
  repo.sandbox.home.write({ token });
  await setCheck(repo, 'test ! -e bad || { echo "found $(cat bad) with $(cat ~/token)"; exit 1; }');
  const repaired = await unattended(repo, 'One\ndo: echo mud >bad; touch one\nfix: rm bad', '--merge');
  expect(repaired).toMatchObject({ exit: 0, status: 'merged', retries: 1, has_checks: true });
  expect(prompts()[1]).toContain('found mud with');
  expect(prompts()[1]).not.toContain(token);

  const failed = await unattended(repo, 'Two\ndo: echo grit >bad', '--merge', '--retries', '1');
  expect(failed).toMatchObject({ exit: 1, status: 'checks_failed', retries: 1 });
  expect(failed.stderr).toContain('found grit');
  expect([prompts().length, repo.has('bad'), repo.at(failed.path).has('bad')]).toEqual([4, false, true]);
});

test('an agent that resolves a conflict holds no place in the queue', async ({ repo, sandbox }) => {
  const prompts = await shellAgent(repo);
  const fix = `touch ~/fixing; ${until('go')}; echo both >README.md`;
  const run = unattended(repo, `Edit\ndo: echo ours >README.md; ${until('moved')}\nfix: ${fix}`, '--merge');
  await expect.poll(prompts).toHaveLength(1);
  await repo.commit('Edit on main', { 'README.md': 'theirs\n' });
  sandbox.home.write({ moved: '' });
  await expect.poll(() => sandbox.home.has('fixing')).toBe(true);
  (await repo.worktree('other')).write({ other: '' });
  await repo.git('worktree-merge', 'other');
  sandbox.home.write({ go: '' });
  expect(await run).toMatchObject({ exit: 0, status: 'merged', retries: 1 });
  expect([repo.read('README.md'), repo.has('other')]).toEqual(['both\n', true]);
});

test('a conflict that stays exits with 3, and the merge can go on by hand', async ({ repo }) => {
  await shellAgent(repo);
  const feature = await repo.worktree('feature');
  await repo.commit('Edit on main', { 'README.md': 'theirs\n' });
  const result = await unattended(repo, 'do: echo ours >README.md', 'feature', '--merge');
  expect(result).toMatchObject({ exit: 3, status: 'conflict', files: ['README.md'], retries: 2 });
  feature.write({ 'README.md': 'both\n' });
  await repo.git('worktree-merge', 'feature', '--continue');
  expect(repo.read('README.md')).toBe('both\n');
});

test('an agent that fails, changes nothing or runs out of time lands nothing', async ({ repo, sandbox }) => {
  await shellAgent(repo);
  const [failed, idle, slow] = await Promise.all([
    unattended(repo, 'Fail\ndo: touch half; echo no credit; exit 7', '--merge'),
    unattended(repo, 'Idle', '--merge'),
    unattended(repo, `Slow\ndo: ${hang('pid')}`, '--merge', '--time-limit', '0.1'),
  ]);
  expect(failed).toMatchObject({ exit: 1, status: 'agent_failed', reason: 'worker exited with status 7: no credit' });
  expect([repo.at(failed.path).has('half'), repo.read(failed.log)]).toEqual([true, expect.stringContaining('credit')]);
  expect(idle).toMatchObject({ exit: 1, status: 'no_change' });
  expect(slow).toMatchObject({ exit: 1, status: 'timed_out' });
  expect(sandbox.home.has('pid') && isRunning(sandbox.home.read('pid'))).toBe(false);
  expect(await repo.subjects()).toEqual(['Add readme']);
});

test('the agent can neither merge its own work nor have a command of its own approved', async ({ repo, sandbox }) => {
  const prompts = await shellAgent(repo);
  await repo.commit('Add a check', { '.config/wt.toml': 'pre-merge = "touch ~/checked"\n' });
  expect(await unattended(repo, 'do: touch a')).toMatchObject({ exit: 1, error: { code: 'not_approved' } });
  expect([prompts(), await repo.git('branch')]).toEqual([[], '* main']);

  expect(await unattended(repo, 'do: touch a; git worktree-merge -fy || true', '--yes')).toMatchObject({ exit: 0 });
  expect([repo.has('a'), sandbox.home.has('checked')]).toEqual([false, true]);
  const added = await unattended(repo, `do: echo 'pre-merge = "touch ~/added"' >.config/wt.toml`, '--yes', '--merge');
  expect([added.error.code, sandbox.home.has('added')]).toEqual(['not_approved', false]);
});

test('an OpenCode that loses the race for its database is started again', async ({ repo, sandbox }) => {
  sandbox.program(
    'opencode',
    'test -e ~/raced || { touch ~/raced; echo "Failed query: CREATE TABLE"; exit 1; }; touch a',
  );
  expect(await unattended(repo, 'Add a', '--agent', 'opencode')).toMatchObject({ status: 'ready', retries: 0 });
});

test('checks wait for set-up, but not for a server', async ({ repo, sandbox }) => {
  await shellAgent(repo);
  await repo.git('config', 'worktree-llm.hook.post-start', `${until('go')}; touch ~/installed; ${hang('server')}`);
  await setCheck(repo, 'test -e ~/installed');
  const run = repo.start('git', ['worktree-llm', '-p', 'do: touch a', '--unattended', '--merge', '--retries', '0']);
  await expect.poll(() => run.output.stderr).toContain('Waiting for post-start');
  sandbox.home.write({ go: '' });
  expect(await run.result).toMatchObject({ status: 0, stderr: expect.stringContaining('taken for a server') });
  expect(isRunning(sandbox.home.read('server'))).toBe(false);
});

test('wrong usage starts nothing', async ({ repo }) => {
  const prompts = await shellAgent(repo);
  for (const [code, ...args] of [
    ['usage', '--unattended'],
    ['usage', '-p', 'x', '--merge'],
    ['usage', '-p', 'x', '--unattended', '--retries', '1.5'],
    ['usage', '-p', 'x', '--unattended', '--time-limit', '0'],
    ['usage', '-p', 'x', '--unattended', '--merge', '--agent', 'worker', '--agent', 'true'],
    ['protected', 'main', '-p', 'x', '--unattended'],
  ])
    expect((await repo.json('worktree-llm', ...args)).error.code, args.join(' ')).toBe(code);
  expect([prompts(), await repo.git('branch')]).toEqual([[], '* main']);
});

test('wait, output and stop steer an unattended run, whose worktree nobody else may take', async ({
  repo,
  sandbox,
}) => {
  await shellAgent(repo);
  const slow = unattended(repo, `do: touch half; echo one; echo two; ${hang('pid')}`, 'slow');
  const quick = unattended(repo, `do: touch ~/began a; ${until('go')}`, 'quick', '--merge');
  await expect.poll(() => sandbox.home.has('pid') && sandbox.home.has('began')).toBe(true);
  expect(await repo.git('worktree-agent', 'output', 'slow', '-n', '1')).toBe('two');
  expect((await repo.json('worktree-agent', 'send', 'slow', 'hello')).error.code).toBe('no_window');
  expect((await repo.json('worktree-merge', 'slow')).error.code).toBe('agent_at_work');
  expect(await repo.attempt('worktree-agent', 'wait', '--timeout', '0.1')).toMatchObject({
    status: 1,
    stdout: 'quick  busy\nslow   busy\n',
  });

  const first = repo.git('worktree-agent', 'wait', 'slow', 'quick', '--any');
  sandbox.home.write({ go: '' });
  expect(await first).toBe('slow   busy\nquick  merged');
  expect(await repo.json('worktree-agent', 'stop', 'slow')).toEqual({ branch: 'slow', stopped: ['worker'] });
  expect([isRunning(sandbox.home.read('pid')), repo.has('.worktrees/slow/half')]).toEqual([false, true]);
  expect([(await slow).status, (await quick).status]).toEqual(['agent_failed', 'merged']);
  expect((await repo.json('worktree-agent', 'wait', 'slwo')).error.code).toBe('unknown_branch');
});
