import { existsSync } from 'node:fs';
import { expect, test } from '../support/sandbox.ts';

test('a slow reader gets all of a long output, and one that leaves early causes no error', async ({ repo }) => {
  const text = 'x'.repeat(100_000);
  await repo.git('worktree-set', `vars.long=${text}`);
  const get = 'git worktree-status --get vars.long';
  // Node makes a pipe non-blocking for all who share it.
  const slowly = `{ node -e 'process.stdout; process.kill(process.pid, 9)'; ${get}; } | { sleep 1; cat; }`;
  expect((await repo.run('bash', ['-c', slowly])).stdout).toBe(`${text}\n`);
  expect(await repo.run('bash', ['-c', `set -o pipefail; ${get} | true`])).toEqual({
    status: 0,
    stdout: '',
    stderr: '',
  });
});

test.runIf(existsSync('/dev/full'))('output that does not fit on the disk is an error', async ({ repo }) => {
  const { status, stderr } = await repo.run('bash', ['-c', 'git default-branch --json >/dev/full']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('Free some disk space')]);
});

test('JSON holds no character that a terminal would obey', async ({ repo }) => {
  await repo.git('worktree-set', 'vars.odd=a\u009b2J');
  const printed = await repo.git('worktree-status', '--get', 'vars.odd', '--json');
  expect([printed.includes('\u009b'), JSON.parse(printed).value]).toEqual([false, 'a\u009b2J']);
});

const UNREAD_OUTPUT = 'exec > >(head -c 1 >&2; sleep 600)';
const GET = 'exec git-worktree-status --get vars.long';

// In each script, the other end of the pipe prints an x once the command has begun to use the pipe.
test.for([
  ['a pipe that nobody reads', `${UNREAD_OUTPUT}; ${GET}`],
  [
    'a non-blocking pipe that nobody reads',
    `${UNREAD_OUTPUT}; node -e 'process.stdout; process.kill(process.pid, 9)'; ${GET}`,
  ],
  ['input that never ends', 'exec git-worktree-tasks - < <(head -c 200000 /dev/zero; printf x >&2; sleep 600)'],
])('SIGTERM ends a command that waits for %s', async ([, script], { repo }) => {
  await repo.git('worktree-set', `vars.long=${'x'.repeat(100_000)}`);
  const running = repo.start('bash', ['-c', script]);
  await expect.poll(() => running.output.stderr).toMatch(/x$/);
  running.child.kill('SIGTERM');
  await expect.poll(() => running.child.signalCode).toBe('SIGTERM');
});

test('Ctrl-C while a command waits for a pipe is an ordinary interruption', async ({ repo }) => {
  // The writer prints an x once the command has begun to read, and ends the list when the test lets it.
  const writer = `echo '- Task'; printf '%200000s' ''; printf x >&2; until test -e ~/go; do sleep 0.05; done`;
  const running = repo.start('bash', ['-c', `exec git-worktree-tasks - --agent true < <(${writer})`]);
  await expect.poll(() => running.output.stderr).toMatch(/x$/);
  running.child.kill('SIGINT');
  repo.sandbox.home.write({ go: '' });
  expect(await running.result).toMatchObject({ status: 130, stderr: expect.stringContaining('Interrupted') });
});
