import fc from 'fast-check';
import { test } from 'vitest';
import { expect, Sandbox } from '../support/sandbox.ts';
import { collectGarbage, expectSound, setHook, snapshot } from '../worktree/support.ts';

const branch = fc.constantFrom('a', 'b', 'main');
const edit = fc.record({
  branch,
  file: fc.constantFrom('README.md', 'shared', 'own', 'x.local'),
  staged: fc.boolean(),
});
const command = fc.record({
  branch,
  words: fc.constantFrom(
    ...[
      'create $',
      'create $ --base a',
      'merge $',
      'merge $ --squash -d',
      'merge $ --no-ff --keep',
      'merge a b',
      'merge $ --abort',
      'finish $',
    ],
    ...[
      'remove $',
      'remove $ -f',
      'remove $ -fd',
      'clean --yes --stale 0',
      'sync',
      'sync --abort',
      'undo',
      'undo $',
      'gc',
    ],
  ),
});

/** Runs the actions, and returns the lines that were written. No edit removes a line. */
async function play(repo, actions) {
  const written = [];
  for (const action of actions) {
    const directory = action.branch === 'main' ? repo : repo.at('.worktrees', action.branch);
    if (action.words === 'gc') await collectGarbage(repo);
    else if (action.words) {
      const { stderr } = await repo.attempt(...`worktree-${action.words.replace('$', action.branch)}`.split(' '));
      expect(stderr).not.toContain('fault in git-worktree-llm');
    } else if (directory.has()) {
      const file = action.file === 'own' ? `${action.branch}.txt` : action.file;
      const line = `<line ${written.length}>`;
      written.push(line);
      directory.write({ [file]: `${directory.has(file) ? directory.read(file) : ''}${line}\n` });
      if (action.staged) await directory.attempt('add', file);
    }
  }
  return written;
}

/** All that a user can see: branches' commits, worktrees' files, and edits that an abort set aside. */
async function visibleText(repo) {
  const worktrees = ['.', '.worktrees/a', '.worktrees/b'].map((path) => repo.at(path)).filter((each) => each.has());
  const files = await Promise.all(worktrees.map(async (each) => JSON.stringify((await snapshot(each)).files)));
  const { stdout: saved } = await repo.run('sh', ['-c', 'cat .git/worktree-llm/trash/*/*']);
  return [await repo.git('log', '--branches', '--patch', '--format='), saved, ...files].join('\n');
}

test('whatever is done, every line written is in a commit, in a worktree, or brought back by undo', {
  timeout: 3_000_000,
}, async () => {
  const property = fc.asyncProperty(
    fc.array(fc.oneof(edit, command), { minLength: 14, maxLength: 20 }),
    async (actions) => {
      const sandbox = new Sandbox();
      try {
        const repo = await sandbox.repository('repo');
        await repo.commit('Ignore', { '.gitignore': '*.local\n' });
        await repo.git('config', 'worktree-llm.mergeBatch', '2');
        await setHook(repo, 'pre-merge', 'true');
        await Promise.all([repo.worktree('a'), repo.worktree('b')]);
        let unseen = await play(repo, actions);
        await collectGarbage(repo);
        const look = async () => {
          const text = await visibleText(repo);
          unseen = unseen.filter((line) => !text.includes(line));
        };
        await look();
        for (const { operation, kind, branches } of (await repo.json('worktree-log')).operations) {
          if (unseen.length === 0 || kind === 'create') continue;
          // As its hint says: a later worktree at the same path goes first.
          const { stderr } = await repo.attempt('worktree-undo', operation);
          for (const name of stderr.includes('Move that away') ? branches : [])
            await repo.attempt('worktree-remove', '-f', `.worktrees/${name}`);
          if (stderr.includes('Move that away')) await repo.attempt('worktree-undo', operation);
          await look();
        }
        expect(unseen).toEqual([]);
        await expectSound(repo);
      } finally {
        await sandbox.dispose();
      }
    },
  );
  const { SEED = '1', RUNS = '10' } = process.env;
  await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS), endOnFailure: true });
});
