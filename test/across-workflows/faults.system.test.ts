// A disk that is full or read-only, and a worktree that may not be entered. These need Linux's `unshare` and `setpriv`.
import { chmodSync } from 'node:fs';
import { expect, test } from '../support/sandbox.ts';

/** Runs a script with mounts of its own. */
function withMounts(directory, script, env = {}) {
  directory.sandbox.use('unshare', 'mount', 'truncate');
  return directory.run('unshare', ['--map-root-user', '--mount', 'sh', '-c', script], { env });
}

/** `topic` is pushed, is behind main and has a child. `merged` has landed. */
async function busyRepository(repo) {
  await repo.sandbox.remoteFor(repo);
  const topic = await repo.worktree('topic');
  await topic.commit('Add work', { work: 'x'.repeat(6000) });
  await topic.git('push', '-qu', 'origin', 'topic');
  await repo.worktree('child', '--base', 'topic');
  await (await repo.worktree('merged')).commit('Add more', { more: '1' });
  await repo.git('merge', '-q', 'merged');
}

/** Runs `$COMMAND` with `$STEP` more pages free each time, until it works. Each failure gets a second run with room. */
const SWEEP = `
  cd .. && cp -a repo start && mount -t tmpfs -o size=4m none repo
  describe() {
    git for-each-ref --format='%(refname) %(tree) %(upstream)' refs/heads
    for path in $(git worktree list --porcelain | sed -n 's/^worktree //p' | sort); do
      echo "$path $(git -C "$path" status --porcelain --branch 2>&1 | sed 's/ \\[.*//')"
    done
    sed 's/"\\(created\\|forkPoint\\|superseded\\)":"[^"]*",*//g; s/,}/}/' .git/worktree-llm/branches/*.json
  }
  for pages in $(awk "BEGIN { for (n = 0; n < 99; n += $STEP) print n }"); do
    rm -rf repo/* repo/.[a-z]* && cp -a start/. repo && cd repo
    cat /dev/zero > .git/filler 2> /dev/null; truncate -s -$((pages * 4))K .git/filler
    git $COMMAND > ../said 2>&1 && ! grep -q Skipped ../said && worked=yes
    rm .git/filler
    test "$worked" || git $COMMAND >> ../said 2>&1
    describe; echo '@@'; cat ../said; echo '@@@@'; cd ..
    test -z "$worked" || exit 0
  done
  exit 1`;

test.for([
  ['worktree-create new', 2],
  ['worktree-remove --force --delete-branch topic', 1],
  ['worktree-move topic renamed', 1],
  ['-c worktree-llm.path=.worktrees/x-{{branch}} worktree-move --all', 1],
  ['worktree-clean --yes', 1],
  ['worktree-sync --no-fetch topic', 2],
] as const)(
  'wherever the disk fills in git %s, the same command finishes the job',
  async ([command, step], { repo }) => {
    await busyRepository(repo);
    const { status, stdout, stderr } = await withMounts(repo, SWEEP, { COMMAND: command, STEP: `${step}` });
    expect(status, stdout + stderr).toBe(0);
    const attempts = stdout
      .split('@@@@\n')
      .slice(0, -1)
      .map((attempt) => attempt.split('@@\n'));
    const [undisturbed] = attempts.pop() ?? [];
    expect(attempts.length).toBeGreaterThan(0);
    for (const [state, said] of attempts) expect.soft(state, said).toBe(undisturbed);
  },
);

test('a read-only git directory is refused by name by what would change it, and is no bar to looking', async ({
  repo,
}) => {
  await busyRepository(repo);
  repo.write({ '.worktrees/topic/new': '1' });
  const changing =
    `worktree-create new|worktree-llm new|worktree-remove child|worktree-move child other|worktree-move --all|
    worktree-sync|worktree-sync --no-fetch|worktree-clean --yes|worktree-finish|worktree-merge|worktree-undo|
    worktree-set mode=review|commit-llm`.split(/\|\s*/);
  const looking = [
    'worktree-list',
    'worktree-switch child',
    'worktree-clean --dry-run',
    'worktree-move -n child other',
  ];
  const { stdout, stderr } = await withMounts(
    repo,
    `mount --bind .git .git && mount -o remount,bind,ro .git && cd .worktrees/topic || exit
    ${[...changing, ...looking].map((command) => `git ${command} --json | tr -d '\\n'; echo`).join('\n')}`,
  );
  const errors = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).error?.message);
  expect(
    Object.fromEntries([...changing, ...looking].map((command, index) => [command, errors[index]])),
    stderr,
  ).toEqual(Object.fromEntries(changing.map((command) => [command, expect.stringMatching(/\.git is read-only/)])));
});

test('a worktree that may not be entered is never taken for gone, and stops nothing else', async ({
  repo,
  sandbox,
}) => {
  await busyRepository(repo);
  const closed = await repo.worktree('closed');
  sandbox.use('unshare', 'setpriv');
  // Root may enter any directory, unless it gives that right up.
  const asUser = ['--map-root-user', 'setpriv', '--bounding-set=-dac_override,-dac_read_search', 'git'];
  const json = async (...args) => JSON.parse((await repo.run('unshare', [...asUser, ...args, '--json'])).stdout);
  chmodSync(closed.path, 0);
  try {
    for (const command of ['worktree-create', 'worktree-finish', 'worktree-merge'])
      expect((await json(command, 'closed')).error.message).toContain('cannot be read');
    expect((await json('worktree-remove', '--force', 'closed')).error.message).toContain('cannot be read');
    expect(await json('worktree-clean', '--yes')).toMatchObject({
      removed: [{ branch: 'merged' }],
      spared: { length: 2 },
    });
    for (const args of ['sync', 'move --all', 'doctor --fix', 'create new', 'list', 'conflicts', 'merge topic', 'undo'])
      expect((await json(...`worktree-${args}`.split(' '))).error, args).toBeUndefined();
  } finally {
    chmodSync(closed.path, 0o755);
  }
  expect(await closed.git('branch', '--show-current')).toBe('closed');
});
