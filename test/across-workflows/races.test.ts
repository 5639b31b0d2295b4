// Someone commits at the last moment: after a command has looked at a branch, and before git moves it.
import { expect, test, whereIs } from '../support/sandbox.ts';
import { branches } from '../worktree/support.ts';

/** Adds the commit "Last moment" to `branch`, just before our first update of it. */
function commitBeforeUpdate({ sandbox }, branch) {
  const git = whereIs('git');
  sandbox.program(
    'git',
    `case "$*" in *update-ref*--stdin*) ;; *) exec ${git} "$@" ;; esac
    input=$(cat)
    case "$input" in *" refs/heads/${branch}"*) mkdir "$HOME/raced" 2>/dev/null &&
      ${git} update-ref refs/heads/${branch} $(${git} commit-tree -p ${branch} -m 'Last moment' '${branch}^{tree}') ;;
    esac
    echo "$input" | ${git} "$@"`,
  );
}

/** Not through git, which would put its own directory before the sandbox's on PATH. */
const run = (directory, command, ...args) => directory.run(`git-${command}`, args);

test('a target that is not checked out keeps a last-moment commit, and the merge lands on top', async ({ repo }) => {
  await repo.git('branch', 'next');
  await (await repo.worktree('topic', '--base', 'next')).commit('Work', { work: '1' });
  commitBeforeUpdate(repo, 'next');
  expect((await run(repo, 'worktree-merge', 'topic')).status).toBe(0);
  expect(await repo.subjects('next')).toEqual(['Work', 'Last moment', 'Add readme']);
});

test.for([
  ['worktree-remove', '--delete-branch', 'topic'],
  ['worktree-clean', '--yes'],
])('a last-moment commit keeps its branch from %s', async (words, { repo }) => {
  await (await repo.worktree('topic')).commit('Work', { work: '1' });
  await repo.git('merge', '-q', 'topic');
  commitBeforeUpdate(repo, 'topic');
  expect((await run(repo, ...words)).status).toBe(1);
  expect([await branches(repo), (await repo.subjects('topic'))[0]]).toEqual([['main', 'topic'], 'Last moment']);
});

test('a last-moment commit is not squashed away', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  for (const name of ['one', 'two']) await topic.commit(name, { [name]: '1' });
  commitBeforeUpdate(repo, 'topic');
  expect((await run(topic, 'worktree-merge', '--squash')).status).toBe(1);
  expect(await repo.subjects('topic')).toEqual(['Last moment', 'two', 'one', 'Add readme']);
});

test('a last-moment commit is not undone with the one before it', async ({ repo }) => {
  repo.write({ work: '1' });
  await repo.git('add', 'work');
  await repo.git('commit-llm');
  commitBeforeUpdate(repo, 'main');
  expect((await run(repo, 'worktree-undo')).status).toBe(1);
  expect((await repo.subjects())[0]).toBe('Last moment');
});
