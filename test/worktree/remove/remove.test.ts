import { mkdtempSync, readdirSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import {
  addSubmodule,
  branches,
  busyWorktree,
  collectGarbage,
  expectFailure,
  expectSound,
  setHook,
  snapshot,
} from '../support.ts';

const trashOf = (repo) => readdirSync(repo.at('.git/worktree-llm/trash').path, { recursive: true }).join('\n');

test('uncommitted work is refused; forced, it goes to a private trash, enters no object, and comes back after gc', async ({
  repo,
}) => {
  const topic = await busyWorktree(repo);
  const before = await snapshot(topic);
  const ignored = await topic.git('hash-object', 'notes.local');
  await expectFailure(repo, 'dirty', '-c', 'status.showUntrackedFiles=no', 'worktree-remove', 'topic');
  expect((await repo.attempt('worktree-remove', '--force', '-d', 'topic')).stderr).toContain('notes.local');
  expect([topic.has(), await branches(repo)]).toEqual([false, ['main']]);
  expect(statSync(repo.at('.git/worktree-llm/trash').path).mode & 0o777).toBe(0o700);
  expect((await repo.attempt('cat-file', '-e', ignored)).status).toBe(1);
  await collectGarbage(repo);
  await repo.git('worktree-undo');
  expect(await snapshot(topic)).toEqual(before);
  await expectSound(repo);
});

test('only what can be rebuilt is deleted, and no link is followed', async ({ repo, sandbox }) => {
  await repo.commit('Ignore', { '.gitignore': 'node_modules\n/target/\n/data/\n', 'vendored/CACHEDIR.TAG': '' });
  const topic = await repo.worktree('topic');
  const rebuilt = ['web/node_modules/a', 'target/CACHEDIR.TAG', 'venv/pyvenv.cfg', 'venv/lib/a'];
  topic.write({ ...Object.fromEntries(rebuilt.map((name) => [name, ''])), 'venv/.gitignore': '*', 'data/db': 'rows' });
  sandbox.root.write({ 'store/package': 'shared' });
  for (const link of ['node_modules', 'target/link']) symlinkSync(sandbox.root.at('store').path, topic.at(link).path);
  await repo.git('worktree-remove', 'topic');
  await expect
    .poll(() => {
      try {
        return trashOf(repo);
      } catch {
        return 'rebuildable';
      }
    })
    .not.toContain('rebuildable');
  await repo.git('worktree-undo');
  expect(rebuilt.filter((name) => topic.has(name))).toEqual([]);
  expect([topic.read('data/db'), topic.read('node_modules/package'), await topic.status()]).toEqual([
    'rows',
    'shared',
    '',
  ]);
});

test('the main worktree, the default branch, a lock, a nested worktree and a stranger are refused even by force', async ({
  repo,
  sandbox,
}) => {
  const [locked, outer, replaced] = [
    await repo.worktree('locked'),
    await repo.worktree('outer'),
    await repo.worktree('replaced'),
  ];
  await repo.git('worktree', 'lock', locked.path);
  rmSync(locked.path, { recursive: true });
  await outer.git('worktree', 'add', '-q', 'inner');
  rmSync(replaced.path, { recursive: true });
  renameSync((await sandbox.repository('stranger')).path, replaced.path);
  await repo.git('switch', '-qc', 'plain');
  await repo.git('worktree-switch', 'main');
  const codes = {
    '@': 'protected',
    main: 'protected',
    locked: 'locked',
    outer: 'protected',
    replaced: 'path_occupied',
  };
  for (const [name, code] of Object.entries(codes)) await expectFailure(repo, code, 'worktree-remove', '--force', name);
  expect(replaced.has('.git/HEAD')).toBe(true);
});

test('the main worktree is refused although no other lies inside it', async ({ repo }) => {
  await repo.git('switch', '-qc', 'plain');
  expect((await expectFailure(repo, 'protected', 'worktree-remove', '--force', '@')).message).toContain(
    'main worktree',
  );
});

test('of several, those that can go do, the status is 1, and an absent neighbour stays registered', async ({
  repo,
  sandbox,
}) => {
  const [one, dirty, absent] = [
    await repo.worktree('one'),
    await repo.worktree('dirty'),
    await repo.worktree('absent'),
  ];
  await repo.worktree('two');
  dirty.write({ a: '1' });
  renameSync(absent.path, sandbox.root.at('unmounted').path);
  const { status, stdout } = await one.attempt('worktree-remove', '@', 'dirty', 'typo', '../two', '--json');
  const { removed, failed, path } = JSON.parse(stdout);
  expect([status, path, removed.map(({ branch }) => branch), failed.map(({ code }) => code)]).toEqual([
    1,
    repo.path,
    ['one', 'two'],
    ['unknown_branch', 'dirty'],
  ]);
  renameSync(sandbox.root.at('unmounted').path, absent.path);
  expect(await absent.status()).toBe('');
  await repo.git('worktree-undo', 'two');
  expect([repo.has('.worktrees/two'), one.has()]).toEqual([true, false]);
});

test('--delete-branch knows a squash-merged branch, even after later edits, from an unmerged one', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.commit('One', { a: '1\n' });
  await topic.commit('Two', { a: '2\n' });
  await expectFailure(repo, 'unmerged', 'worktree-remove', '-d', 'topic');
  expect(topic.has()).toBe(true);
  await repo.commit('Squashed', { a: '2\n' });
  await repo.commit('Edited again', { a: '3\n' });
  await repo.git('worktree-remove', '-d', 'topic');
  expect(await branches(repo)).toEqual(['main']);
});

test('a commit made by a hook, or a second checkout, keeps the branch', async ({ repo, sandbox }) => {
  await repo.worktree('twice');
  await repo.git('worktree', 'add', '-q', '--force', sandbox.root.at('second').path, 'twice');
  await expectFailure(repo, 'protected', 'worktree-remove', '-d', 'twice');
  await repo.worktree('late');
  await setHook(repo, 'pre-remove', 'git commit -q --allow-empty -m Late');
  await expectFailure(repo, 'protected', 'worktree-remove', '-d', 'late');
  expect(await branches(repo)).toEqual(['late', 'main', 'twice']);
});

test('commits on a detached HEAD are not removed without force', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await topic.git('switch', '-q', '--detach');
  const tip = await topic.commit('Loose', { a: '1' });
  await expectFailure(repo, 'unmerged', 'worktree-remove', topic.path);
  await repo.git('worktree-remove', '-f', topic.path);
  await collectGarbage(repo);
  await repo.git('worktree-undo');
  expect(await topic.git('rev-parse', 'HEAD')).toBe(tip);
});

test('a commit made in a submodule outlives the worktree, and undo brings the submodule back', async ({ repo }) => {
  await addSubmodule(repo);
  const topic = await repo.worktree('topic');
  const commit = await topic.at('lib').commit('Inside', { inner: '1' });
  await topic.git('worktree-merge');
  expect(await repo.at('lib').git('show', `${commit}:inner`)).toBe('1');
  await repo.worktree('other/topic');
  await repo.git('worktree-undo', 'topic');
  expect(await topic.at('lib').git('rev-parse', 'HEAD', '--show-toplevel')).toBe(`${commit}\n${topic.at('lib').path}`);
});

test("a submodule's commit that the main checkout cannot take keeps the worktree", async ({ repo }) => {
  const topic = await repo.worktree('topic');
  await addSubmodule(topic);
  await topic.at('lib').commit('Inside', { inner: '1' });
  await topic.commit('Move the library');
  expect((await expectFailure(repo, 'unmerged', 'worktree-remove', 'topic')).message).toContain('submodule lib');
});

test('a worktree on another file system has its trash there', async ({ repo, onTestFinished }) => {
  const elsewhere = mkdtempSync('/dev/shm/gwl-');
  onTestFinished(() => rmSync(elsewhere, { recursive: true }));
  await repo.git('config', 'worktree-llm.path', `${elsewhere}/{{ branch }}`);
  const topic = await busyWorktree(repo);
  const before = await snapshot(topic);
  await repo.git('worktree-remove', '-f', 'topic');
  await repo.git('worktree-undo');
  expect([await snapshot(topic), readdirSync(elsewhere)]).toEqual([before, ['topic']]);
});

test('a removal that was killed between its two renames is finished, and undone as one', async ({ repo }) => {
  const topic = await repo.worktree('topic');
  topic.write({ 'notes.txt': 'unsaved\n' });
  const { operation } = await repo.json('worktree-remove', '--force', 'topic');
  await repo.run('sh', ['-c', 'mv .git/worktree-llm/trash/*/git .git/worktrees/topic']);
  expect(await repo.git('worktree', 'list')).toContain('[topic]');

  await repo.git('worktree-remove', 'topic');
  expect(await repo.git('worktree', 'list')).not.toContain('[topic]');
  await repo.git('worktree-undo', operation);
  expect(await topic.git('status', '--short')).toBe('?? notes.txt');
});
