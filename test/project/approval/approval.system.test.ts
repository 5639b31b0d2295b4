import { expect, test } from '../../support/terminal.ts';
import { configure, PROJECT, trace } from '../support.ts';

test('a command is shown before its first run; no skips it, and yes is remembered', async ({ repo, tmux }) => {
  await repo.commit('Configure', { [PROJECT]: 'pre-start = "echo {{ branch }} >> ~/trace"' });
  const terminal = await tmux.open(repo);
  for (const [branch, answer] of [['a', 'n'], ['b', 'y'], ['c']]) {
    terminal.enter(`printf '\\033c'; git worktree-create ${branch}; echo "${branch} ended $?"`);
    if (answer) {
      await terminal.waitFor(/│ echo \{\{ branch \}\} >> ~\/trace\n\? Allow [^│]*\[y\/N\]$/);
      terminal.enter(answer);
    }
    await terminal.waitFor(`${branch} ended 0`);
  }
  expect(trace(repo)).toEqual(['b', 'c']);
});

test('an alias can read the terminal', async ({ repo, tmux }) => {
  await configure(repo, '[aliases]\nask = "echo Name?; read name; echo Hello $name"');
  const terminal = await tmux.open(repo);
  terminal.enter('git worktree-run ask');
  await terminal.waitFor(/^Name\?/m);
  terminal.enter('there');
  expect(await terminal.waitFor('Hello there')).toContain('Running alias ask');
});
