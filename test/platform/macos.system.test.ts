// On Linux, /proc is hidden from the commands, so that they ask the real `ps` and `lsof`.
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statfsSync, statSync } from 'node:fs';
import { configure, isRunning, pidIn, waitFor } from '../project/support.ts';
import { onDisk, pretendToBeMacos } from '../support/disks.ts';
import { type Directory, expect, test } from '../support/sandbox.ts';
import { gate, startAgent } from '../worktree/support.ts';

test.beforeEach(({ sandbox }) => pretendToBeMacos(sandbox));

test('clean spares a worktree that a process stands in, whatever its name', async ({ sandbox }) => {
  const repo = await sandbox.repository('my café');
  for (const name of ['used', 'idle']) {
    await (await repo.worktree(name)).commit(name, { [name]: '1' });
    await repo.git('merge', '-q', name);
  }
  const server = gate(sandbox);
  repo.at('.worktrees/used').start('sh', ['-c', server.command]);
  await server.reached();
  await repo.git('worktree-clean', '--yes');
  expect([repo.has('.worktrees/used'), repo.has('.worktrees/idle')]).toEqual([true, false]);
});

test("removal ends a hook's server, even one that was left behind with &, and no other", async ({ repo }) => {
  const serve = (name) => `sh -c 'echo $$ > ~/{{ branch }}-${name}; ${waitFor('never')}'`;
  await configure(repo, `post-start = "${serve('held')}; true"\npost-switch = "${serve('left')} &"`);
  const [a] = [await repo.worktree('a'), await repo.worktree('b')];
  const names = ['a-held', 'a-left', 'b-held', 'b-left'];
  const pids = await Promise.all(names.map((name) => pidIn(repo.sandbox.home, name)));
  await a.git('worktree-run', '--follow', 'post-switch');
  await repo.git('worktree-remove', 'a');
  await expect.poll(() => pids.map(isRunning)).toEqual([false, false, true, true]);
});

test('a merge waits for a live holder of the queue, and goes on when that is killed', async ({ repo, sandbox }) => {
  const [slow, next] = [await repo.worktree('slow'), await repo.worktree('next')];
  await slow.commit('Slow', { slow: '1' });
  await next.commit('Next', { next: '1' });
  const checks = gate(sandbox);
  const holder = slow.start('git', ['-c', `worktree-llm.hook.pre-merge=${checks.command}`, 'worktree-merge']);
  await checks.reached();
  const waiter = next.start('git', ['worktree-merge']);
  await expect.poll(() => waiter.output.stderr).toContain('slow');
  expect(repo.has('next')).toBe(false);
  holder.signal('SIGKILL');
  expect([(await waiter.result).status, repo.has('next')]).toEqual([0, true]);
});

test('a running agent is seen, and keeps its worktree from being removed', async ({ repo }) => {
  await startAgent(repo, 'busy');
  expect((await repo.attempt('worktree-remove', 'busy')).status).toBe(1);
  expect(repo.has('.worktrees/busy')).toBe(true);
});

test('the start-up files are those that macOS reads', async ({ sandbox: { home } }) => {
  home.write({ '.bash_profile': '' });
  for (const shell of ['bash', 'nu']) await home.git('worktree-setup', 'shell', shell);
  expect(home.read('.bash_profile')).toContain('integration.bash');
  expect(home.read('Library/Application Support/nushell/config.nu')).toContain('integration.nu');
});

test('on a disk that ignores case, Main is main', ({ sandbox, skip }) =>
  onDisk('exfat', { sandbox, skip }, async () => {
    const repo = await sandbox.repository('disk/repo');
    const topic = await repo.worktree('fix/topic');
    await topic.commit('Work', { work: '1' });
    expect((await repo.json('worktree-switch', 'Fix/TOPIC')).branch).toBe('fix/topic');
    await topic.git('worktree-merge', '--into', 'Main');
    expect([repo.has('work'), await repo.status(), await repo.subjects()]).toEqual([true, '', ['Work', 'Add readme']]);
  }));

test('a branch is found by either Unicode form of its name', async ({ repo }) => {
  await repo.git('config', 'core.precomposeUnicode', 'true');
  const { path } = await repo.worktree('café');
  await repo.git('pack-refs', '--all');
  expect(await repo.git('worktree-create', 'café'.normalize('NFD'))).toBe(path);
});

/** Copies an ignored file of 20 MB to a new worktree, and returns how many megabytes of the disk that took. */
async function copyLargeFile(repo: Directory) {
  const contents = randomBytes(20e6);
  await repo.commit('Ignore', { '.gitignore': 'cache/\n' });
  const other = await repo.worktree('other');
  repo.write({ 'cache/large': contents }, 0o750);
  const free = () => (({ bfree, bsize }) => (bfree * bsize) / 1e6)(statfsSync(repo.path));
  const before = free();
  await other.git('worktree-copy');
  const copy = other.at('cache/large').path;
  expect([readFileSync(copy).equals(contents), statSync(copy).mode & 0o777]).toEqual([true, 0o750]);
  expect(readdirSync(other.at('cache').path)).toEqual(['large']);
  return before - free();
}

test.for(['cp -c', 'Node'])('a copy through %s shares its blocks on a disk that can', (way, { sandbox, skip }) =>
  onDisk('xfs', { sandbox, skip }, async () => {
    if (way === 'Node') delete sandbox.env.NODE_OPTIONS;
    expect(await copyLargeFile(await sandbox.repository('disk/repo'))).toBeLessThan(10);
  }),
);

test('a file is copied in full where cp cannot clone it', async ({ repo }) => {
  await copyLargeFile(repo);
});
