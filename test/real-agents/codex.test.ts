import { expect, test, trustRepository } from './support/harness.ts';
import { heldReply, reaches, workSideBySide } from './support/side-by-side.ts';
import { User } from './support/user.ts';

test('two sessions of Codex work side by side, and their work lands', async ({ repo, sandbox, tmux, model }) => {
  const { user, parting } = await workSideBySide('codex', { repo, sandbox, tmux, model });
  model.on('Where are you', { shell: 'pwd' });
  user.run(`${/codex resume \S+ --cd \S+/.exec(parting)?.[0]} --no-daemon 'Where are you'`);
  await expect.poll(() => model.toolOutput('Where are you')).toContain(`${repo.path}\n`);
  expect(model.turns('Where are you')[0].text).toContain('The API is sound.');
});

/** The shared server and its updater outlive every terminal. */
function stopServer(home) {
  for (const name of ['daemon-updater', 'daemon']) {
    const file = `.codex/app-server-daemon/${name}.pid`;
    if (home.has(file)) process.kill(JSON.parse(home.read(file)).pid, 'SIGKILL');
  }
}

test.afterEach(({ sandbox }) => stopServer(sandbox.home));

test('sessions that the user starts in the shared server are briefed and told apart', async ({
  repo,
  sandbox,
  tmux,
  model,
}) => {
  trustRepository(repo);
  await repo.git('worktree-setup', 'agent', 'codex');
  const [one, two] = [await repo.worktree('one', '--mode', 'bugfix'), await repo.worktree('two')];
  two.write({ 'two.txt': 'two\n' });
  const [first, second] = [await User.at(tmux, one, 'codex'), await User.at(tmux, two, 'codex')];
  model.on('Keep working', heldReply('Done.').step);
  first.run(`codex 'Keep working'`);
  await first.choose('Trust all and continue');
  await expect.poll(() => model.turns('Keep working')[0]?.text).toContain('Fix the one fault');

  model.on(
    'Merge both',
    { shell: 'git worktree-merge' },
    { shell: 'git worktree-merge one; git worktree-merge; echo Tried', escalate: true },
  );
  second.run(`codex 'Merge both'`);
  await reaches(repo, 'two', 'waiting');
  expect(model.toolOutput('Merge both')).toContain('is read-only');
  await second.approveUntil(() => model.toolOutput('Merge both').includes('Tried'));
  expect(model.toolOutput('Merge both')).toContain('codex is still running in one');
  expect(sandbox.home.has('.codex/app-server-daemon/daemon.pid')).toBe(true);
  expect([one.has(), repo.has('two.txt'), two.has()]).toEqual([true, true, true]);
});
