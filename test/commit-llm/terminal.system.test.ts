import { expect, test } from '../support/terminal.ts';

test('the editor and a git hook can read the terminal, with no spinner over them', async ({ sandbox, repo, tmux }) => {
  sandbox.program('editor', '[ -t 0 ] && [ -t 1 ] && printf "Subject? " && read -r subject && echo "$subject" > "$1"');
  repo.write(
    { '.git/hooks/pre-commit': '#!/bin/sh\nprintf "PIN? " >/dev/tty; read -r pin </dev/tty; [ "$pin" = 1234 ]\n' },
    0o755,
  );
  repo.write({ 'a.js': 'run();\n' });
  const terminal = await tmux.open(repo, { env: { EDITOR: 'editor' } });
  terminal.enter("git commit-llm --edit --model '!sleep 1; echo Run'");
  expect(await terminal.waitFor(/^PIN\?/m)).not.toContain('Waiting for');
  terminal.enter('1234');
  await terminal.waitFor('Subject?');
  terminal.enter('Typed by hand');
  await terminal.waitFor(/Committed \w+ Typed by hand/);
  expect(await repo.subjects()).toEqual(['Typed by hand', 'Add readme']);
});
