import { rmSync } from 'node:fs';
import { configure, isRunning, pidIn, plainWorktree, trace, waitFor } from '../../project/support.ts';
import { expect, test } from '../../support/sandbox.ts';

/** Runs a script where `wt` is ours. */
async function inAlias(directory, script) {
  await directory.git('config', 'worktree-llm.alias.script', `{% raw %}${script}{% endraw %}`);
  return directory.attempt('worktree-run', 'script');
}

test('step eval and step for-each fill in the variables of each worktree', async ({ repo }) => {
  await plainWorktree(repo, 'a;b');
  const { stdout, status } = await inAlias(
    repo,
    `wt step eval '{{ branch | hash_port }}'; wt -C '../a;b' step eval '{{ branch }}'
     wt step for-each -- sh -c 'echo in {{ branch }}; test {{ branch }} != main'`,
  );
  expect([stdout, status]).toEqual(['12107\na;b\nin main\nin a;b\n', 1]);
});

test('config state keeps variables and a marker for a branch', async ({ repo }) => {
  const { stdout, stderr } = await inAlias(
    repo,
    `state() { wt config state "$@"; }
     state vars set a=1 b=2; state vars clear a; state vars list --format=json | tr -d ' \n'; echo
     state marker set 🚧; state marker; state marker clear; state marker get`,
  );
  expect(stdout, stderr).toBe('{"b":"2"}\n🚧\n\n');
});

test('hook and aliases run with their names and values', async ({ repo }) => {
  const aliases = '[aliases]\nship = "echo {{ stage }} {{ args }}"';
  await configure(repo, `[pre-merge]\na = "echo a {{ my_var }}"\nb = "echo b"\n${aliases}`);
  const { stdout } = await inAlias(repo, 'wt hook pre-merge project:a --my-var=1 --yes; wt ship --stage qa --x=y z');
  expect(stdout).toBe('a 1\nqa --x=y z\n');
});

test('what only Worktrunk can do is refused by name', async ({ repo }) => {
  const { stderr, status } = await inAlias(repo, 'wt step promote; wt merge --no-ff');
  expect(status).toBe(1);
  expect(stderr).toMatch(/wt step promote needs Worktrunk[\s\S]*wt merge --no-ff needs[\s\S]*git worktree-merge/);
});

test('tether runs in the folder that -C names, and ends its program when anyone deletes the worktree', async ({
  repo,
}) => {
  const server = `sh -c 'basename $PWD > ~/trace; echo $$ > ~/pid; ${waitFor('never')}'`;
  await configure(repo, `post-start = "wt step tether -C web -- ${server}"`, { 'web/index.html': '' });
  const made = await repo.worktree('new');
  const pid = await pidIn(repo.sandbox.home, 'pid');
  expect(trace(repo)).toEqual(['web']);
  rmSync(made.path, { recursive: true });
  await expect.poll(() => isRunning(pid)).toBe(false);
});
