import { rmSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { addSubmodule, branches, busyWorktree, expectFailure, setGitHook, snapshot } from '../support.ts';

test('a new branch gets a worktree that git status does not show, from the default branch wherever it is typed', async ({
  repo,
}) => {
  const first = await repo.worktree('first');
  await first.commit('Work', { 'sub/file': 'x' });
  const result = await first.at('sub').json('worktree-create', 'feature/second');
  expect(result).toMatchObject({
    path: repo.at('.worktrees/feature/second').path,
    created: true,
    branch_created: true,
    base: 'main',
  });
  expect(result.commit).toBe(await repo.git('rev-parse', 'main'));
  expect(await repo.status()).toBe('');
  expect(await repo.git('worktree', 'list', '--porcelain')).not.toContain('locked');
  expect(await repo.json('worktree-create', 'feature/second/')).toMatchObject({ path: result.path, created: false });
});

test('switch knows -, ^, @ and paths, and suggests near names', async ({ repo }) => {
  const login = await repo.worktree('login');
  expect(await login.git('worktree-switch', '^')).toBe(repo.path);
  expect(await repo.git('worktree-switch', '-')).toBe(login.path);
  expect(await login.git('worktree-switch', '@')).toBe(login.path);
  expect(await repo.git('worktree-switch', '.worktrees/login/')).toBe(login.path);
  expect((await expectFailure(repo, 'unknown_branch', 'worktree-switch', 'logni')).hint).toContain(
    'Did you mean login?',
  );
});

test('a name that only a remote has becomes a tracking branch; a branch from origin/main tracks nothing', async ({
  repo,
  sandbox,
}) => {
  const { other } = await sandbox.remoteFor(repo);
  const tip = await other.commit('Theirs', { theirs: '1' });
  await other.git('push', '-q', 'origin', 'HEAD:shared', 'HEAD:second');
  const shared = await repo.worktree('shared', '--fetch');
  expect(await shared.git('rev-parse', 'HEAD', '--abbrev-ref', '@{upstream}')).toBe(`${tip}\norigin/shared`);
  expect(await repo.json('worktree-switch', 'origin/second')).toMatchObject({ branch: 'second', commit: tip });
  expect(await repo.json('worktree-create', 'own', '--base', 'origin/main')).toMatchObject({ base: 'main' });
  expect((await repo.attempt('config', 'branch.own.remote')).stdout).toBe('');
});

test("--fetch starts from the base's newest commit, and without it the lag is named", async ({ repo, sandbox }) => {
  const { other } = await sandbox.remoteFor(repo);
  const tip = await other.commit('Newer', { newer: '1' });
  await other.git('push', '-q');
  expect(await repo.json('worktree-create', 'fresh', '--fetch')).toMatchObject({ commit: tip, base: 'main' });
  expect((await repo.attempt('worktree-create', 'stale')).stderr).toContain('main is 1 commit behind origin/main');
});

test('a landed branch starts afresh, and no other existing branch is moved', async ({ repo }) => {
  await (await repo.worktree('landed')).commit('Land', { a: '1' });
  await repo.git('worktree-merge', 'landed');
  await repo.git('branch', 'plain');
  const plain = await repo.git('rev-parse', 'plain');
  const tip = await repo.commit('Later', { b: '1' });
  expect(await repo.json('worktree-create', 'landed')).toMatchObject({ commit: tip, branch_created: true });
  expect(await repo.json('worktree-create', 'plain', '--base', 'main')).toMatchObject({
    commit: plain,
    branch_created: false,
  });
});

test('--carry copies staged, unstaged and untracked work, and leaves the source and the stash alone', async ({
  repo,
}) => {
  const source = await busyWorktree(repo);
  source.write({ 'bytes.bin': Buffer.from([0, 255, 1]) });
  await source.git('add', '--intent-to-add', 'bytes.bin');
  const before = await snapshot(source);
  const copy = await source.worktree('copy', '--base', '@', '--carry');
  expect(await copy.git('show', ':topic.txt')).toBe('staged');
  const { 'notes.local': _, ...carried } = before.files;
  expect((await snapshot(copy)).files).toEqual(carried);
  expect(await snapshot(source)).toEqual(before);
  expect(await repo.git('stash', 'list')).toBe('');
  await expectFailure(source, 'carry_failed', 'worktree-create', 'elsewhere', '--carry');
  expect(await branches(repo)).toEqual(['copy', 'main', 'topic']);
});

test('-x runs a command there with its arguments as text, and exits as it does', async ({ repo }) => {
  const { status, stdout } = await repo.attempt(
    'worktree-create',
    'x',
    '-x',
    'f() { pwd; echo "$1"; exit 7; }; f',
    '--',
    '$(no)',
  );
  expect({ status, stdout }).toEqual({ status: 7, stdout: `${repo.at('.worktrees/x').path}\n$(no)\n` });
});

test('bad input gets one clear error and changes nothing', async ({ repo, sandbox }) => {
  await repo.git('branch', 'team/one');
  repo.write({ '.worktrees/taken/file': 'mine' });
  for (const name of ['', 'a b', 'a..b', 'HEAD', 'x.lock'])
    await expectFailure(repo, 'invalid_name', 'worktree-create', name);
  for (const name of ['team', 'Team/two', 'team/one/more', 'MAIN'])
    await expectFailure(repo, 'name_clash', 'worktree-create', name);
  await expectFailure(repo, 'usage', 'worktree-create', '-rf');
  await expectFailure(repo, 'usage', 'worktree-create', 'x', '--mode', 'fast');
  await expectFailure(repo, 'path_occupied', 'worktree-create', 'taken');
  await expectFailure(repo, 'unknown_revision', 'worktree-create', 'x', '--base', 'nowhere');
  await expectFailure(sandbox.home, 'not_a_repository', 'worktree-create', 'x');
  await expectFailure(await sandbox.emptyRepository('empty'), 'no_commits', 'worktree-create', 'x');
  expect(await branches(repo)).toEqual(['main', 'team/one']);
  expect(repo.read('.worktrees/taken/file')).toBe('mine');
});

test('a git that is too old is named', async ({ repo, sandbox }) => {
  sandbox.program('git', 'echo git version 2.30.1');
  const { status, stderr } = await repo.run('git-worktree-create', ['x']);
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('git 2.30.1 is too old') });
});

test('a failing filter or git hook rolls everything back', async ({ repo }) => {
  await repo.commit('Filter', { '.gitattributes': 'README.md filter=crypt\n' });
  const broken = ['-c', 'filter.crypt.smudge=false', '-c', 'filter.crypt.required=true'];
  await expectFailure(repo, 'git_failed', ...broken, 'worktree-create', 'a/b');
  setGitHook(repo, 'post-checkout', 'exit 1');
  await expectFailure(repo, 'git_failed', 'worktree-create', 'a/b');
  expect(await branches(repo)).toEqual(['main']);
  expect(repo.has('.worktrees/a')).toBe(false);
  expect((await repo.json('worktree-log')).operations).toEqual([]);
  expect(await repo.git('worktree', 'list')).not.toContain('a/b');
});

test('names with shell syntax and other scripts stay text', async ({ repo }) => {
  for (const name of [`it's;$(touch\${IFS}pwned)"`, '功能/ünï']) {
    (await repo.worktree(name)).write({ [`file of\n${name.length}`]: name });
    expect(await repo.json('worktree-merge', name, '-d')).toMatchObject({ status: 'merged', branch_deleted: true });
  }
  expect(repo.has('pwned')).toBe(false);
});

test('a worktree whose directory was deleted is made again', async ({ repo }) => {
  const worktree = await repo.worktree('lost');
  await worktree.commit('Work', { a: '1' });
  rmSync(worktree.path, { recursive: true });
  expect(await repo.git('worktree-switch', 'lost')).toBe(worktree.path);
  expect(worktree.read('a')).toBe('1');
});

test('the path setting places worktrees, and two names that flatten alike do not share one', async ({
  repo,
  sandbox,
}) => {
  await repo.git('config', 'worktree-llm.path', '../{{ repo }}.{{ branch | sanitize }}');
  expect((await repo.worktree('a/b')).path).toBe(sandbox.root.at('repo.a-b').path);
  await expectFailure(repo, 'path_occupied', 'worktree-create', 'a-b');
});

test('in a bare layout made by hand, worktrees are siblings and the default branch is protected', async ({
  repo,
  sandbox,
}) => {
  await sandbox.root.git('clone', '-q', '--bare', repo.path, 'project/.bare');
  await sandbox.root.at('project/.bare').git('worktree', 'add', '-q', '../main', 'main');
  const main = sandbox.root.at('project/main');
  const topic = await main.worktree('fix/topic');
  expect(topic.path).toBe(sandbox.root.at('project/fix-topic').path);
  topic.write({ a: '1' });
  expect(await topic.git('worktree-merge')).toBe(main.path);
  expect(main.read('a')).toBe('1');
  await expectFailure(main, 'protected', 'worktree-remove', '--force', 'main');
  expect(await main.json('worktree-undo')).toMatchObject({ kind: 'merge', left: [] });
  expect(await topic.status()).toBe('?? a');
});

test('run inside a submodule, the worktree is made under its checkout', async ({ repo }) => {
  await addSubmodule(repo);
  expect((await repo.at('lib').worktree('inner')).path).toBe(repo.at('lib/.worktrees/inner').path);
});

test('a task names its branch, and tasks that begin alike get different ones', async ({ repo }) => {
  const run = () => repo.json('worktree-llm', '-p', 'Fix the flaky upload test, please!', '--agent', 'true');
  const names = (await Promise.all([run(), run()])).map(({ branch }) => branch).sort();
  expect(names).toEqual(['fix-flaky-upload-test', 'fix-flaky-upload-test-2']);
});

test('with no agent installed the worktree is still made, and a hint says what to set', async ({ repo }) => {
  const { status, stdout, stderr } = await repo.attempt('worktree-llm', 'topic');
  expect({ status, stdout }).toEqual({ status: 0, stdout: `${repo.at('.worktrees/topic').path}\n` });
  expect(stderr).toContain('worktree-llm.agent');
});

test("a new worktree has its base's sparse patterns", async ({ repo }) => {
  await repo.commit('Files', { 'inside/a': '1', 'outside/b': '1' });
  await (await repo.worktree('parent')).git('sparse-checkout', 'set', 'inside');
  const child = await repo.worktree('child', '--base', 'parent');
  expect([child.has('inside/a'), child.has('outside/b')]).toEqual([true, false]);
});
