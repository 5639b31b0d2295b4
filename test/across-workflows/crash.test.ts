import { expect, test, whereIs } from '../support/sandbox.ts';
import {
  branches,
  busyWorktree,
  expectFailure,
  expectSound,
  gate,
  setGitHook,
  setHook,
  snapshot,
} from '../worktree/support.ts';

/** STRIDE=n kills at every nth call. */
const strideOr = (usual) => Number(process.env.STRIDE ?? usual);

/** Runs an executable and kills it at its nth git call, before or after git does the work. False if it made fewer. */
async function killAt(directory, nth, when, executable, ...args) {
  const { sandbox } = directory;
  const calls = sandbox.root.at(`calls-${Math.random()}`);
  const kill = (moment) => (when === moment ? `test $n = ${nth} && kill -9 $PPID && exit 1` : '');
  const shim = `#!/bin/sh\nset -C; n=1; until true 2>/dev/null >${calls.path}/$n; do n=$((n+1)); done
${kill('before')}\n${whereIs('git')} "$@"; status=$?\n${kill('after')}\ntrue >${calls.path}/$n.ended; exit $status\n`;
  calls.write({ git: shim }, 0o755);
  const { status } = await directory.run(executable, args, { env: { PATH: `${calls.path}:${sandbox.env.PATH}` } });
  // Calls that were under way beside the fatal one outlive it.
  for (let n = 1; calls.has(`${n}`); n++) if (n !== nth) await expect.poll(() => calls.has(`${n}.ended`)).toBe(true);
  return status === null;
}

test.for(['before', 'after'])(
  'a merge that is killed %s any of its git calls finishes when run again',
  { timeout: 600_000 },
  async (when, { repo }) => {
    for (let nth = 1, killed = true; killed; nth += strideOr(1)) {
      const name = `topic${nth}`;
      const topic = await busyWorktree(repo, name);
      await repo.commit('Meanwhile', { other: name });
      killed = await killAt(topic, nth, when, 'git-worktree-merge', '--squash', '--delete-branch');
      expect(killed || nth > 20).toBe(true);
      if ((await branches(repo)).includes(name)) await repo.git('worktree-merge', name, '--squash', '--delete-branch');
      expect([repo.read(`${name}.txt`), repo.read(`${name}-new.txt`), repo.read('other')]).toEqual([
        'unstaged\n',
        'untracked\n',
        name,
      ]);
      expect([await repo.status(), (await repo.subjects())[1], topic.has(), await branches(repo)]).toEqual([
        '',
        'Meanwhile',
        false,
        ['main'],
      ]);
    }
    await expectSound(repo);
    await repo.git('worktree-doctor', '--fix');
    await repo.git('worktree-doctor');
  },
);

test('a batch that is killed at its git calls lands each branch once when run again, and only what has passed', {
  timeout: 1_800_000,
}, async ({ repo, sandbox }) => {
  await repo.git('config', 'worktree-llm.mergeBatch', '4');
  await setHook(repo, 'pre-merge', `git rev-parse HEAD >> ${sandbox.root.path}/passed`);
  // A batch makes well over a hundred calls.
  for (let nth = 1, killed = true; killed; nth += strideOr(13)) {
    const names = [`first${nth}`, `second${nth}`];
    for (const name of names) await (await repo.worktree(name)).commit(name, { [name]: name });
    const start = await repo.commit('Meanwhile', { other: `${nth}` });
    killed = await killAt(repo, nth, 'after', 'git-worktree-merge', '--delete-branch', ...names);
    expect(killed || nth > 60).toBe(true);
    const tip = await repo.git('rev-parse', 'main');
    if (tip !== start) expect(sandbox.root.read('passed')).toContain(tip);
    const left = (await branches(repo)).filter((name) => name !== 'main');
    if (left.length > 0) await repo.git('worktree-merge', '--delete-branch', ...left);
    expect([await repo.subjects(`${start}..`), await repo.status(), await branches(repo)], `call ${nth}`).toEqual([
      names.toReversed(),
      '',
      ['main'],
    ]);
  }
  await expectSound(repo);
});

test('an undo that is killed at any of its git calls finishes when run again', { timeout: 600_000 }, async ({
  repo,
}) => {
  const topic = await busyWorktree(repo);
  await repo.commit('Meanwhile', { other: '1' });
  const before = [await snapshot(topic), await snapshot(repo)];
  for (let nth = 1, killed = true; killed; nth += strideOr(1)) {
    const { operation } = await topic.json('worktree-merge', '--delete-branch');
    killed = await killAt(repo, nth, 'after', 'git-worktree-undo', operation);
    // The last calls come after the undo's last step, and then there is nothing left to run again.
    const again = killed ? await repo.json('worktree-undo', operation) : {};
    if (again.error) expect(again.error.message).toContain('has been undone already');
    expect([await snapshot(topic), await snapshot(repo)], `call ${nth}`).toEqual(before);
  }
});

test('a create that is killed in the checkout is never merged, and is made again', async ({ repo }) => {
  await repo.commit('Filter', { '.gitattributes': 'z filter=fatal\n', z: '1' });
  await repo.attempt('-c', 'filter.fatal.smudge=kill -9 0', 'worktree-create', 'topic');
  await expectFailure(repo, 'operation_in_progress', 'worktree-merge', 'topic');
  const topic = await repo.worktree('topic');
  expect([topic.read('z'), await topic.status()]).toEqual(['1', '']);
});

test('a rebase that is killed half way is taken back, and edits made since are kept', async ({ repo }) => {
  const topic = await busyWorktree(repo);
  await repo.commit('Meanwhile', { other: '1' });
  setGitHook(repo, 'post-checkout', 'rm "$0"; kill -9 0');
  await topic.attempt('worktree-merge');
  topic.write({ other: 'edited after the crash' });
  const { status, stderr } = await topic.attempt('worktree-merge');
  expect([status, repo.read('topic.txt')]).toEqual([0, 'unstaged\n']);
  expect(repo.at(/Kept your edits .* in (.*)/.exec(stderr)[1]).read('other')).toBe('edited after the crash');
});

test("a landing that fails half way through the target's files takes them back", async ({ repo }) => {
  await repo.commit('Filter', { '.gitattributes': 'z filter=full\n' });
  await (await repo.worktree('topic')).commit('Work', { 'README.md': 'changed', 'a/new': '1', z: '1' });
  const before = await snapshot(repo);
  await expectFailure(
    repo,
    'git_failed',
    '-c',
    'filter.full.smudge=false',
    '-c',
    'filter.full.clean=cat',
    '-c',
    'filter.full.required=true',
    'worktree-merge',
    'topic',
  );
  expect(await snapshot(repo)).toEqual(before);
  await repo.git('worktree-merge', 'topic');
});

test("after git is killed among the target's files, the error says what to run and the doctor does it", async ({
  repo,
}) => {
  await repo.commit('Filter', { '.gitattributes': 'z filter=fatal\n' });
  await (await repo.worktree('topic')).commit('Work', { 'README.md': 'changed', 'a/new': '1', z: '1' });
  repo.write({ mine: 'unrelated' });
  await repo.attempt('-c', 'filter.fatal.smudge=kill -9 0', 'worktree-merge', 'topic');
  expect((await expectFailure(repo, 'git_locked', 'worktree-merge', 'topic')).hint).toContain('index.lock');
  await repo.git('worktree-doctor', '--fix');
  expect(await repo.status()).toBe('?? mine');
  await repo.git('worktree-merge', 'topic');
  expect([repo.read('README.md'), await repo.status()]).toEqual(['changed', '?? mine']);
});

test('taking back a half-made landing spares a file that was edited since', async ({ repo }) => {
  await repo.commit('Filter', { '.gitattributes': 'z filter=fatal\n' });
  await (await repo.worktree('topic')).commit('Work', { 'README.md': 'changed', 'a/new': '1', 'a/other': '1', z: '1' });
  await repo.attempt('-c', 'filter.fatal.smudge=kill -9 0', 'worktree-merge', 'topic');
  repo.write({ 'README.md': 'my later edit', 'a/new': 'my later file' });
  await repo.git('worktree-doctor', '--fix');
  expect([repo.read('README.md'), repo.read('a/new'), repo.has('a/other')]).toEqual([
    'my later edit',
    'my later file',
    false,
  ]);
  expect((await expectFailure(repo, 'overlap', 'worktree-merge', 'topic')).files).toEqual(['README.md', 'a/new']);
});

test('Ctrl-C during the checks exits 130 with the work committed and nothing landed', async ({ repo, sandbox }) => {
  const topic = await busyWorktree(repo);
  const checks = gate(sandbox);
  await setHook(repo, 'pre-merge', checks.command);
  const merge = topic.start('git-worktree-merge', []);
  await checks.reached();
  merge.signal('SIGINT');
  expect((await merge.result).status).toBe(130);
  expect([repo.has('topic.txt'), await topic.status()]).toEqual([false, '']);
  checks.open();
  await topic.git('worktree-merge');
});
