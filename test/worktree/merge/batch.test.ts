import { expect, test } from '../../support/sandbox.ts';
import { branches, expectSound, gate, setGitHook, setHook, snapshot } from '../support.ts';

const names = (count) => Array.from({ length: count }, (_, index) => `t${String(index).padStart(2, '0')}`);

/** Turns batches on, with a check that logs its commit and fails on a file named `bad`. */
async function shareChecks(repo, before = 'true') {
  const { root } = repo.sandbox;
  root.write({ runs: '' });
  await repo.git('config', 'worktree-llm.mergeBatch', '16');
  const verdict = 'if test -e bad; then echo "saw $(cat bad)"; exit 1; fi';
  const log = (what) => `echo ${what} $(git rev-parse HEAD) >> ${root.path}/runs`;
  await setHook(repo, 'pre-merge', `${log('ran')}; ${before}; ${verdict}; ${log('passed')}`);
  const logged = (what) => [...root.read('runs').matchAll(new RegExp(`${what} (\\w+)`, 'g'))].map(([, sha]) => sha);
  return {
    runs: () => logged('ran').length,
    async expectOnlyCheckedTips(start) {
      const tips = (await repo.git('reflog', '--format=%H', 'main')).split('\n');
      expect(tips.slice(0, tips.indexOf(start)).filter((tip) => !logged('passed').includes(tip))).toEqual([]);
    },
  };
}

async function worktreesWithWork(repo, count) {
  const worktrees = [];
  for (const name of names(count)) {
    worktrees.push(await repo.worktree(name));
    await worktrees.at(-1).commit(`Add ${name}`, { [name]: name });
  }
  return worktrees;
}

/** Starts each merge in a process of its own, and returns once all wait behind one that holds the queue. */
async function queueUp(repo, worktrees, flags = () => []) {
  const holder = gate(repo.sandbox, 'holder');
  await (await repo.worktree('holder')).commit('Hold the queue', { holder: '1' });
  const own = ['-c', 'worktree-llm.hook.pre-merge=', '-c', `worktree-llm.hook.pre-merge=${holder.command}`];
  const first = repo.start('git', [...own, 'worktree-merge', 'holder']);
  await holder.reached();
  const merges = [];
  for (const [index, worktree] of worktrees.entries()) {
    merges.push(worktree.start('git-worktree-merge', ['--json', ...flags(index)]));
    await expect.poll(() => merges.at(-1).output.stderr).toContain('Waiting for main');
  }
  holder.open();
  await first.result;
  return merges;
}

const statusesOf = (merges) => Promise.all(merges.map(async ({ result }) => (await result).status));

test('16 merges started together take at most 3 runs of the check', async ({ repo }) => {
  const worktrees = await worktreesWithWork(repo, 16);
  const checks = await shareChecks(repo);
  const start = await repo.git('rev-parse', 'main');
  const results = await Promise.all(worktrees.map((worktree) => worktree.json('worktree-merge', '-d')));
  expect(results.map(({ status, commits, removed }) => [status, commits, removed])).toEqual(
    results.map(() => ['merged', 1, true]),
  );
  expect(checks.runs()).toBeLessThanOrEqual(3);
  await checks.expectOnlyCheckedTips(start);
  expect([(await repo.subjects()).length, await repo.status(), await branches(repo)]).toEqual([17, '', ['main']]);
  await expectSound(repo);
});

test('a member whose changes are still uncommitted in the target lands, as it would alone', async ({ repo }) => {
  await worktreesWithWork(repo, 3);
  repo.write({ t01: 't01' });
  await shareChecks(repo);
  expect((await repo.json('worktree-merge', ...names(3))).failed).toEqual([]);
  expect([(await repo.subjects()).length, await repo.status()]).toEqual([4, '']);
});

test('one bad branch among 16 is found in at most 11 runs, and the others land in order', async ({ repo }) => {
  const worktrees = await worktreesWithWork(repo, 16);
  await worktrees[5].commit('Break it', { bad: 'the fault of t05' });
  const checks = await shareChecks(repo);
  const start = await repo.git('rev-parse', 'main');
  const { status, stdout } = await repo.attempt('worktree-merge', ...names(16), '--json');
  const { merged, failed } = JSON.parse(stdout);
  expect([status, merged.length, failed]).toMatchObject([1, 15, [{ branch: 't05', code: 'hook_failed' }]]);
  expect(checks.runs()).toBeLessThanOrEqual(11);
  await checks.expectOnlyCheckedTips(start);
  const others = names(16).filter((name) => name !== 't05');
  expect((await repo.subjects()).toReversed().slice(1)).toEqual(others.map((name) => `Add ${name}`));
  expect(await repo.subjects('main..t05')).toEqual(['Break it', 'Add t05']);
});

test.for([0, 2])(
  'the culprit at place %i gets its own output, and a conflict stops only its own merge',
  async (place, { repo }) => {
    const worktrees = await worktreesWithWork(repo, 5);
    await worktrees[place].commit('Break it', { bad: 'my own fault' });
    await worktrees[3].commit('Clash', { t01: 'clash' });
    await shareChecks(repo);
    const merges = await queueUp(repo, worktrees);
    expect(await statusesOf(merges)).toEqual([place === 0 ? 1 : 0, 0, place === 2 ? 1 : 0, 3, 0]);
    expect(merges[place].output.stderr).toContain('\nsaw my own fault');
    expect([repo.has('bad'), repo.read('t01'), await worktrees[place].status()]).toEqual([false, 't01', '']);
  },
);

test('each member keeps its own flags, hooks and undo', async ({ repo, sandbox }) => {
  const worktrees = await worktreesWithWork(repo, 3);
  await worktrees[1].commit('More', { more: '1' });
  worktrees[2].write({ uncommitted: '1' });
  const checks = await shareChecks(repo);
  await setHook(repo, 'post-merge', `touch ${sandbox.root.path}/after-{{ branch }}`);
  const before = await snapshot(worktrees[2]);
  const flags = [['--no-ff', '--keep'], ['--squash', '-m', 'Squashed', '-d'], []];
  const merges = await queueUp(repo, worktrees, (index) => flags[index]);
  expect([await statusesOf(merges), checks.runs()]).toEqual([[0, 0, 0], 1]);
  await expect.poll(() => names(3).every((name) => sandbox.root.has(`after-${name}`))).toBe(true);
  expect([worktrees[0].has(), await worktrees[0].status(), await branches(repo)]).toEqual([
    true,
    '',
    ['holder', 'main', 't00', 't02'],
  ]);
  await repo.git('worktree-undo', 't02');
  expect(await snapshot(worktrees[2])).toEqual(before);
  expect((await repo.subjects()).slice(0, 2)).toEqual(['Squashed', "Merge branch 't00' into main"]);
});

test('branches whose checks differ do not share a run', async ({ repo }) => {
  const worktrees = await worktreesWithWork(repo, 3);
  await worktrees[1].commit('Add a check', { '.config/worktree.toml': 'pre-merge = "false"\n' });
  await shareChecks(repo);
  expect(await statusesOf(await queueUp(repo, worktrees, () => ['--yes']))).toEqual([0, 1, 0]);
  expect([repo.has('t01'), repo.has('t02')]).toEqual([false, true]);
});

test.for([
  [0, 'SIGKILL'],
  [0, 'SIGINT'],
  [1, 'SIGKILL'],
  [1, 'SIGINT'],
])('the merge at place %i drops out on %s during the check, and harms nobody', async ([place, signal], { repo }) => {
  const worktrees = await worktreesWithWork(repo, 3);
  const check = gate(repo.sandbox);
  const checks = await shareChecks(repo, check.command);
  const merges = await queueUp(repo, worktrees);
  const start = await repo.git('rev-parse', 'main');
  await check.reached();
  merges[place].signal(signal);
  await merges[place].result;
  check.open();
  expect((await statusesOf(merges)).toSpliced(place, 1)).toEqual([0, 0]);
  const name = names(3)[place];
  expect([repo.has(name), await repo.subjects(`main..${name}`)]).toEqual([false, [`Add ${name}`]]);
  await worktrees[place].git('worktree-merge');
  expect((await repo.subjects()).length).toBe(5);
  await checks.expectOnlyCheckedTips(start);
});

test("an edit in the first merge's worktree during the check stays there, and the others land", async ({ repo }) => {
  const worktrees = await worktreesWithWork(repo, 3);
  const check = gate(repo.sandbox);
  await shareChecks(repo, check.command);
  const merges = await queueUp(repo, worktrees);
  await check.reached();
  worktrees[0].write({ t00: 'edited meanwhile' });
  check.open();
  expect(await statusesOf(merges)).toEqual([1, 0, 0]);
  expect([worktrees[0].read('t00'), await worktrees[0].status()]).toEqual(['edited meanwhile', ' M t00']);
});

test("a member's file never replaces an ignored one in the first merge's worktree", async ({ repo }) => {
  const worktrees = await worktreesWithWork(repo, 2);
  await worktrees[0].commit('Ignore', { '.gitignore': 't01\n' });
  worktrees[0].write({ t01: 'mine' });
  await shareChecks(repo);
  await repo.git('worktree-merge', 't00', 't01', '--keep');
  expect([worktrees[0].read('t01'), repo.read('t01')]).toEqual(['mine', 't01']);
});

test('a batch is pushed once, and the pre-push hook sees all of it', async ({ repo, sandbox }) => {
  const { origin, other } = await sandbox.remoteFor(repo);
  await worktreesWithWork(repo, 3);
  await other.commit('From a teammate', { theirs: '1' });
  await other.git('push', '-q');
  const checks = await shareChecks(repo);
  setGitHook(repo, 'pre-push', `echo t* >> ${sandbox.root.path}/pushed`);
  const { merged } = await repo.json('worktree-merge', ...names(3), '--push');
  expect([merged.map(({ pushed }) => pushed), checks.runs()]).toEqual([[true, true, true], 1]);
  expect(sandbox.root.read('pushed')).toBe('t00 t01 t02 theirs\n');
  expect(await origin.git('rev-parse', 'main')).toBe(await repo.git('rev-parse', 'main'));
});

test('without batches, several branches land one by one, from inside one of them too', async ({ repo }) => {
  const worktrees = await worktreesWithWork(repo, 3);
  await worktrees[0].commit('Clash', { t02: 'clash' });
  expect((await repo.json('worktree-merge', 't02', 'typo')).error.code).toBe('unknown_branch');
  const { status, stdout } = await worktrees[2].attempt('worktree-merge', 't02', 't00', 't01', '--json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    3,
    { merged: [{ branch: 't02' }, { branch: 't01' }], failed: [{ branch: 't00', code: 'conflict' }], path: repo.path },
  ]);
});
