import { expect, test } from '../../support/sandbox.ts';
import { configure, isRunning, PROJECT, pidIn, plainWorktree, trace, waitFor } from '../support.ts';

test('an alias gets its arguments as words, writes to standard output and passes on its status', async ({ repo }) => {
  await configure(repo, `[aliases]\nshow = "printf '[%s]' {{ args }}; exit 7"`);
  const { status, stdout } = await repo.attempt('worktree-run', 'show', '--', 'a b', '$HOME', '--flag');
  expect({ status, stdout }).toEqual({ status: 7, stdout: '[a b][$HOME][--flag]' });
  expect((await repo.json('worktree-run', 'show')).runs).toEqual([{ branch: 'main', path: repo.path, status: 7 }]);
  expect((await repo.json('worktree-run', 'shwo')).error).toMatchObject({
    code: 'unknown_name',
    hint: 'Did you mean show?',
  });
});

test('a table runs together, an array in order, each command with its own input, until a step fails', async ({
  repo,
}) => {
  await configure(
    repo,
    `pre-merge = [
      { a = "touch ~/a; ${waitFor('b')}; cat > ~/a.json", b = "touch ~/b; ${waitFor('a')}; cat > ~/b.json" },
      "cat > ~/c.json; exit 3",
      "echo late >> ~/trace",
    ]`,
  );
  expect((await repo.attempt('worktree-run', 'pre-merge')).status).toBe(3);
  const names = ['a', 'b', 'c'].map((name) => JSON.parse(repo.sandbox.home.read(`${name}.json`)).hook_name);
  expect(names).toEqual(['a', 'b', '']);
  expect(trace(repo)).toEqual([]);
});

test('a command reads every variable as a string', async ({ repo }) => {
  await configure(repo, 'pre-merge = "cat"');
  await repo.git('remote', 'add', 'origin', 'git@example.com:team/shop.git');
  const fix = await plainWorktree(repo, 'fix');
  await fix.git('worktree-set', 'vars.x=y');
  const commit = await fix.git('rev-parse', 'HEAD');
  expect(JSON.parse(await fix.git('worktree-run', 'pre-merge'))).toMatchObject({
    ...{ branch: 'fix', worktree_path: fix.path, worktree: fix.path, worktree_name: 'fix', cwd: fix.path, commit },
    ...{ repo: 'repo', repo_path: repo.path, repo_root: repo.path, primary_worktree_path: repo.path },
    ...{ default_branch: 'main', target: 'main', target_worktree_path: repo.path, hook_type: 'pre-merge' },
    ...{
      remote: 'origin',
      owner: 'team',
      remote_repo: 'shop',
      'vars.x': 'y',
      port: expect.stringMatching(/^2\d{3}0$/),
    },
  });
});

test('--all goes on past a failure, and --dry-run runs nothing', async ({ repo }) => {
  await configure(repo, '[pre-merge]\nlint = "echo {{ branch }} >> ~/trace; test {{ branch }} != a"\ntest = "exit 9"');
  await plainWorktree(repo, 'a');
  await plainWorktree(repo, 'b');
  expect(await repo.git('worktree-run', 'pre-merge:lint', '--branch', 'b', '--dry-run')).toBe(
    'echo b >> ~/trace; test b != a',
  );
  const { status, stderr } = await repo.attempt('worktree-run', 'pre-merge:lint', '--all');
  expect([status, trace(repo)]).toEqual([1, ['main', 'a', 'b']]);
  expect(stderr).toContain('pre-merge:lint failed in a\n');
});

test.for(['the terminal', 'another process'])(
  'a signal from %s ends the command and the later steps',
  async (sender, { repo }) => {
    await configure(repo, `pre-merge = ["sh -c 'echo $$ > ~/pid; ${waitFor('never')}'; :", "echo late >> ~/trace"]`);
    const running = repo.start('git-worktree-run', ['pre-merge']);
    const pid = await pidIn(repo.sandbox.home, 'pid');
    if (sender === 'the terminal') running.signal('SIGINT');
    else running.child.kill('SIGTERM');
    expect((await running.result).status).toBe(130);
    await expect.poll(() => isRunning(pid)).toBe(false);
    expect(trace(repo)).toEqual([]);
  },
);

test("Worktrunk's own commands work in hooks without it, and a later step sees the variables", async ({
  repo,
  sandbox,
}) => {
  const steps = [
    `wt config state vars set a='x y' b=2`,
    'wt step tether -- printf %s, {{ vars.a }} $(wt config state vars get b) $(wt config state default-branch)',
  ];
  await configure(repo, `pre-start = ${JSON.stringify(steps)}\n[aliases]\nother = "wt list --full"`);
  expect(await repo.git('worktree-run', 'pre-start')).toBe('x y,2,main,');
  expect(await repo.git('worktree-status', '--get', 'vars.a')).toBe('x y');
  expect((await repo.attempt('worktree-run', 'other')).stderr).toContain('wt list --full needs Worktrunk');
  sandbox.program('wt', 'echo real "$@"');
  expect(await repo.git('worktree-run', 'other')).toBe('real list --full');
});

test('approval is for one repository, one use and one exact text', async ({ repo, sandbox }) => {
  const toml = '[aliases]\ngo = "echo ran"';
  const refusal = async (directory, name = 'go') => (await directory.json('worktree-run', name)).error?.code;
  repo.write({ [PROJECT]: toml });
  expect(await refusal(repo)).toBe('not_approved');
  expect(await repo.git('worktree-run', 'go', '--yes')).toBe('ran');
  expect((await repo.json('worktree-trust')).error.code).toBe('no_terminal');
  expect(await refusal(repo)).toBe('not_approved');

  await configure(repo, toml);
  expect(await refusal(await plainWorktree(repo, 'other'))).toBeUndefined();
  await repo.git('clone', '-q', '.', '../elsewhere/repo');
  expect(await refusal(sandbox.root.at('elsewhere/repo'))).toBe('not_approved');
  repo.write({ [PROJECT]: 'pre-start = "echo ran"\n[pre-merge]\nx = "echo x"\n[aliases]\ngo = "echo  ran"' });
  expect(await Promise.all(['go', 'pre-start', 'pre-merge:x'].map((name) => refusal(repo, name)))).toEqual(
    Array(3).fill('not_approved'),
  );
});

test('approvals made together are all kept, and can be listed and revoked', async ({ repo }) => {
  const names = ['a', 'b', 'c', 'd'];
  repo.write({ [PROJECT]: `[aliases]\n${names.map((name) => `${name} = "echo ${name}"`).join('\n')}` });
  await Promise.all(names.map((name) => repo.git('worktree-trust', '--yes', name)));
  await repo.git('worktree-trust', '--revoke', 'b');
  const listed = async () => (await repo.json('worktree-trust', '--list')).approvals.map(({ text }) => text).sort();
  expect(await listed()).toEqual(['echo a', 'echo c', 'echo d']);
  await repo.git('worktree-trust', '--revoke');
  expect(await listed()).toEqual([]);
});

test('what is shown for approval hides nothing', async ({ repo }) => {
  repo.write({ [PROJECT]: 'pre-start = "touch x\\r\\u001b[Kecho fine\\u202e"' });
  expect((await repo.attempt('worktree-trust')).stderr).toContain('touch x\\u{d}\\u{1b}[Kecho fine\\u{202e}');
});

test("the project's addition to the commit prompt needs approval", async ({ repo }) => {
  repo.write({ [PROJECT]: '[commit.generation]\ntemplate-append = """\nName the ticket.\n"""' });
  await repo.commit('Configure');
  repo.write({ 'a.txt': 'a' });
  expect(await repo.git('llm-message', '--show-prompt')).not.toContain('Name the ticket.');
  await repo.git('worktree-trust', '--yes');
  expect(await repo.git('llm-message', '--show-prompt')).toContain('Name the ticket.');
});

test('an alias takes named values, and a mistyped name is refused', async ({ repo }) => {
  await configure(repo, `[aliases]\nship = "echo {{ stage | default('dev') }} {{ dry_run | default('') }}"`);
  expect(await repo.git('worktree-run', 'ship', '--stage=q a', '--var', 'dry-run=1')).toBe('q a 1');
  expect((await repo.json('worktree-run', 'ship', '--stag=qa')).error.hint).toBe('Did you mean --stage?');
});

test('each named command of a background hook has a log of its own', async ({ repo }) => {
  await configure(repo, '[post-start]\nserver = "echo $((40 + 2))"\nbuild = "echo $((6 + 1))"');
  const made = await repo.worktree('new');
  expect((await made.git('worktree-run', '--follow')).split('\n')).toEqual(expect.arrayContaining(['42', '7']));
  expect(await made.git('worktree-run', '--log', 'post-start:server')).toBe('42');
});

test('-x fills in our variables, and leaves other braces as typed', async ({ repo }) => {
  const command = `echo {{ branch | sanitize }} '{{.Names}} {{ other }} {% x %} {#'`;
  expect(await repo.git('worktree-create', 'a/$b', '-x', command)).toBe('a-$b {{.Names}} {{ other }} {% x %} {#');
});

test('a forge that we do not know costs only pull requests', async ({ repo }) => {
  await configure(repo, 'pre-start = "touch ready"\n[forge]\nplatform = "gitea"');
  await repo.git('remote', 'add', 'origin', 'https://git.example.invalid/team/app.git');
  expect((await repo.worktree('new')).has('ready')).toBe(true);
  expect((await repo.json('worktree-switch', 'pr:1')).error.message).toContain('gitea');
});
