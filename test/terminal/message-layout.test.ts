import { expect, test } from 'vitest';
import { shortenPaths, wrap } from '../../src/terminal/message-layout.ts';

const where = { home: '/home/me', cwd: '/home/me/my code/app/.worktrees/a' };

test.for([
  ['at /home/me/my code/app/.worktrees/a/src/x.ts:3', 'at src/x.ts:3'],
  ['at /home/me/my code/app/.worktrees/ab', 'at ../ab'],
  ['at /home/me/my code/app/.worktrees/a.', 'at ~/my code/app/.worktrees/a.'],
  ['/home/me/.bashrc and (/home/me/.zshrc)', '~/.bashrc and (~/.zshrc)'],
  [
    'at /home/melanie/x, /srv/home/me/x or file:///home/me/x',
    'at /home/melanie/x, /srv/home/me/x or file:///home/me/x',
  ],
  ["run cd '/home/me/my code'", "run cd '/home/me/my code'"],
])('%s reads as %s', ([message, short]) => {
  expect(shortenPaths(message, where)).toBe(short);
});

test('a long line breaks between words, and a command in a hint is never broken', () => {
  const hint = "To go on, run git worktree-llm -p 'One, two. Three' --detach, then wait";
  expect(wrap(hint, 30, { keepCommands: true })).toEqual([
    'To go on, run',
    "git worktree-llm -p 'One, two. Three' --detach,",
    'then wait',
  ]);
  expect(wrap('one two three\n  four', 8)).toEqual(['one two', 'three', '  four']);
});
