import { expect, test } from '../support/model-server.ts';

const message = (repo) => repo.git('log', '-1', '--format=%B').then((text) => text.trim());
const hook = (repo, name, script) => repo.write({ [`.git/hooks/${name}`]: `#!/bin/sh\n${script}\n` }, 0o755);

test('with no set-up, everything is committed from a subdirectory, even as the first commit', async ({ sandbox }) => {
  const repo = await sandbox.emptyRepository('new');
  repo.write({ 'src/greet.js': 'export function greet() {}\n', HEAD: 'a name that is also a revision\n' });
  const { stdout, stderr } = await repo.at('src').attempt('commit-llm');
  expect([stdout, await repo.status()]).toEqual(['', '']);
  expect(stderr).toContain('no model is used');
  expect(await repo.subjects()).toEqual(['Add greet']);
});

test('a staged subset is all that is described and committed', async ({ repo, model }) => {
  repo.write({ 'a.js': 'staged();\n' });
  await repo.git('add', 'a.js');
  repo.write({ 'a.js': 'later();\n', 'b.js': 'other();\n' });
  const result = await repo.json('commit-llm');
  expect(result).toMatchObject({ branch: 'main', model: 'openai/test-model', commits: [{ files: ['a.js'] }] });
  expect(result.commit).toBe(await repo.git('rev-parse', 'HEAD'));
  expect(model.prompt).not.toMatch(/later|other\(/);
  expect(await repo.status()).toBe(' M a.js\n?? b.js');
});

test('a staged change takes eight child processes', async ({ repo, model }) => {
  repo.write({ 'a.js': 'run();\n', '.gitattributes': '* text=auto\n' });
  await repo.git('add', '.');
  const { stderr } = await repo.attempt('commit-llm', '-v');
  expect(stderr.match(/^\$ git (?!--version)/gm)?.length, stderr).toBeLessThanOrEqual(7);
  expect(model.requests).toHaveLength(1);
});

test('with nothing to commit, no model is called', async ({ repo, model }) => {
  expect(await repo.json('commit-llm')).toMatchObject({ commit: null, commits: [], operation: null });
  expect((await repo.json('llm-message')).error.code).toBe('nothing_to_describe');
  expect(model.requests).toEqual([]);
});

test('--dry-run and llm-message print the message and change nothing', async ({ repo, model }) => {
  repo.write({ 'a.js': 'run();\n' });
  expect(await repo.git('commit-llm', '--dry-run')).toBe('Describe the change');
  expect(await repo.git('llm-message', 'be', 'brief')).toBe('Describe the change');
  expect(model.prompt).toContain('<hint>be brief</hint>');
  expect([await repo.status(), await repo.subjects()]).toEqual(['?? a.js', ['Add readme']]);
});

test.for(['DD', 'AU', 'UD', 'UA', 'DU', 'AA', 'UU'])('the unmerged state %s is refused', async (state, { repo }) => {
  const stages = { DD: [1], AU: [2], UD: [1, 2], UA: [3], DU: [1, 3], AA: [2, 3], UU: [1, 2, 3] }[state];
  const blob = await repo.git('rev-parse', 'HEAD:README.md');
  const input = stages.map((stage) => `100644 ${blob} ${stage}\tboth.txt\n`).join('');
  await repo.run('git', ['update-index', '--index-info'], { input });
  expect((await repo.json('commit-llm')).error).toMatchObject({ code: 'unresolved_conflicts', files: ['both.txt'] });
  expect(await repo.status()).toBe(`${state} both.txt`);
});

test("a resolved merge is concluded with git's own message, and takes no other work along", async ({ repo, model }) => {
  await repo.git('switch', '-qc', 'side');
  await repo.commit('Side', { 'README.md': 'side\n' });
  await repo.git('switch', '-q', 'main');
  await repo.commit('Main', { 'README.md': 'main\n' });
  await repo.attempt('merge', 'side');
  await repo.git('checkout', 'HEAD', 'README.md');
  repo.write({ 'unfinished.js': 'later();\n' });
  await repo.git('commit-llm');
  expect(await repo.status()).toBe('?? unfinished.js');
  expect([await message(repo), model.requests]).toEqual(["Merge branch 'side'", []]);
  expect(await repo.git('rev-parse', 'HEAD^2')).toBe(await repo.git('rev-parse', 'side'));
});

test("a rebase's conflict is left to the rebase, but a stop for editing takes commits", async ({ repo }) => {
  await repo.git('switch', '-qc', 'side');
  await repo.commit('Side', { 'README.md': 'side\n' });
  await repo.git('switch', '-q', 'main');
  await repo.commit('Main', { 'README.md': 'main\n' });
  await repo.attempt('rebase', 'main', 'side');
  await repo.git('checkout', 'side', 'README.md');
  expect((await repo.json('commit-llm')).error.code).toBe('operation_in_progress');
  await repo.git('rebase', '--abort');
  await repo.git('-c', 'sequence.editor=sed -i.bak s/^pick/edit/', 'rebase', '-i', 'HEAD^');
  repo.write({ 'a.js': 'run();\n' });
  await repo.git('commit-llm');
  expect(await repo.subjects()).toEqual(['Add a.js', 'Side', 'Add readme']);
});

test('new secret files and nested checkouts stay out, and are named', async ({ repo }) => {
  await repo.git('worktree', 'add', '-q', 'trees/inner');
  await repo.git('init', '-q', 'nested');
  repo.write({
    'a.js': 'run();\n',
    'api/.env.local': 'A=1\n',
    '.env.example': 'A=\n',
    'deploy key': '-----BEGIN OPENSSH PRIVATE KEY-----\n',
  });
  const result = await repo.json('commit-llm');
  expect(result.left_out).toEqual(['api/.env.local', 'deploy key', 'nested/', 'trees/inner/']);
  expect(result.commits[0].files).toEqual(['.env.example', 'a.js']);
});

test('a worktree inside the repository commits to its own branch', async ({ repo }) => {
  await repo.git('worktree', 'add', '-q', 'trees/inner');
  repo.write({ 'trees/inner/a.js': 'run();\n' });
  expect((await repo.at('trees/inner').json('commit-llm')).branch).toBe('inner');
  expect(await repo.subjects()).toEqual(['Add readme']);
});

test('in a sparse checkout, a new file outside the cone is committed and absent ones are kept', async ({ repo }) => {
  await repo.commit('Add both', { 'in/a.js': 'a\n', 'out/b.js': 'b\n' });
  await repo.git('sparse-checkout', 'set', '--sparse-index', 'in');
  repo.write({ 'elsewhere/c.js': 'c\n' });
  await repo.git('commit-llm');
  expect(await repo.git('ls-tree', '-r', '--name-only', 'HEAD')).toBe('README.md\nelsewhere/c.js\nin/a.js\nout/b.js');
});

test('a hooks path that the worktree lacks is a warning', async ({ repo }) => {
  await repo.git('config', 'core.hooksPath', '.husky/_');
  repo.write({ 'a.js': 'run();\n' });
  expect((await repo.attempt('commit-llm')).stderr).toContain('No git hook will run: core.hooksPath is .husky/_');
});

test('a rejected commit restages nothing, and its message is reused after formatting', async ({ repo, model }) => {
  hook(repo, 'pre-commit', `grep -q '"' a.js || { echo 'run( "x" );' > a.js; echo Reformatted; exit 1; }`);
  repo.write({ 'a.js': "run('x')\n" });
  model.reply('Run x', 'Something else');
  const first = await repo.attempt('commit-llm');
  expect([first.status, await repo.status()]).toEqual([1, '?? a.js']);
  expect(first.stderr).toMatch(/Reformatted.*nothing was committed/s);
  await repo.git('commit-llm');
  expect([await message(repo), model.requests.length]).toEqual(['Run x', 1]);
  expect(await repo.git('show', 'HEAD:a.js')).toBe('run( "x" );');
});

test('a kept message is not used for another change', async ({ repo, model }) => {
  hook(repo, 'commit-msg', 'exit 1');
  repo.write({ 'a.js': 'a < b\n' });
  model.reply('First', 'Second');
  await repo.attempt('commit-llm');
  repo.write({ 'a.js': 'a > b\n' });
  await repo.git('commit-llm', '--', '--no-verify');
  expect(await message(repo)).toBe('Second');
});

test("the model's deadline does not apply to git's hooks", async ({ repo }) => {
  hook(repo, 'pre-commit', 'sleep 0.3');
  repo.write({ 'a.js': 'run();\n' });
  await repo.git('-c', 'worktree-llm.timeout=0.01', 'commit-llm');
  expect(await repo.status()).toBe('');
});

test('what is staged while the model thinks is neither committed nor lost', async ({ repo, model }) => {
  repo.write({ 'a.js': 'run();\n' });
  model.reply(async () => {
    repo.write({ 'b.js': 'meanwhile();\n' });
    await repo.git('add', 'b.js');
    return 'Run';
  });
  expect((await repo.json('commit-llm')).error.code).toBe('changed_meanwhile');
  expect(await repo.status()).toBe('A  b.js\n?? a.js');
});

test('two runs at once make one commit and leave the worktree clean', async ({ repo }) => {
  repo.write({ 'a.js': 'run();\n' });
  await Promise.all([repo.attempt('commit-llm'), repo.attempt('commit-llm')]);
  expect([await repo.status(), await repo.subjects()]).toEqual(['', ['Add a.js', 'Add readme']]);
});

test('--amend describes the change against the parent, and keeps author and trailers', async ({ repo, model }) => {
  repo.write({ 'a.js': 'first();\n' });
  await repo.git('add', '.');
  await repo.git('commit', '-qsm', 'Start the app', '--author', 'Other <other@example.com>');
  repo.write({ 'b.js': 'second();\n' });
  await repo.git('add', '.');
  await repo.git('commit-llm', '--amend');
  expect(model.prompt).toMatch(/<earlier-message>Start the app<.*\+first.*\+second/s);
  expect(model.prompt).not.toContain('<previous-commit-message>Start the app');
  expect(await repo.git('log', '--format=%an: %B')).toBe(
    'Other: Describe the change\n\nSigned-off-by: Test <test@example.com>\n\nTest: Add readme\n',
  );
});

test('--amend with no model keeps a real message and replaces a placeholder', async ({ repo }) => {
  repo.write({ 'README.md': '# Better\n' });
  await repo.git('commit-llm', '--amend');
  await repo.commit('wip', { 'a.js': 'export function start() {}\n' });
  await repo.git('commit-llm', '--amend');
  expect(await repo.subjects()).toEqual(['Add start', 'Add readme']);
});

test('--amend leaves the subject that autosquash needs', async ({ repo, model }) => {
  await repo.commit('fixup! Add readme', { 'README.md': '# Better\n' });
  await repo.git('commit-llm', '--amend');
  expect([await message(repo), model.requests]).toEqual(['fixup! Add readme', []]);
});

test('an empty commit that was asked for is refused, not passed over', async ({ repo }) => {
  const { status, stderr } = await repo.attempt('commit-llm', '--', '--allow-empty');
  expect([status, stderr]).toEqual([1, expect.stringContaining('git commit --allow-empty -m')]);
});

test('--amend with nothing staged only rewords', async ({ repo, model: _ }) => {
  repo.write({ 'README.md': '# Unfinished\n', 'notes.txt': 'later' });
  await repo.git('commit-llm', '--amend');
  expect([await repo.subjects(), await repo.status()]).toEqual([['Describe the change'], ' M README.md\n?? notes.txt']);
});

test('--edit opens the editor, and an edit outlives a rejection', async ({ sandbox, repo }) => {
  sandbox.program('editor', 'echo "My own words" > "$1"');
  hook(repo, 'commit-msg', 'exit 1');
  repo.write({ 'a.js': 'run();\n' });
  expect((await repo.json('commit-llm', '--edit')).error.code).toBe('no_terminal');
  expect((await repo.run('git', ['commit-llm', '--edit'], { env: { GIT_EDITOR: 'editor' } })).status).toBe(1);
  await repo.git('commit-llm', '--', '-n');
  expect(await message(repo)).toBe('My own words');
});

test("git's flags pass through, and -a takes tracked files only", async ({ repo }) => {
  repo.write({ 'README.md': '# Other\n', 'new.js': 'run();\n' });
  await repo.git('commit-llm', '--', '-as', '--author', 'Other <other@example.com>');
  expect(await repo.git('log', '-1', '--format=%an %(trailers)')).toContain('Other Signed-off-by: Test');
  expect(await repo.status()).toBe('?? new.js');
});

test('flags that would make the message untrue are refused', async ({ repo }) => {
  repo.write({ 'a.js': 'run();\n' });
  const results = await Promise.all(
    ['-smText', '--mess=x', 'a.js', '-p'].map((word) => repo.attempt('commit-llm', '--', word)),
  );
  expect(results.map(({ status }) => status)).toEqual([2, 2, 2, 2]);
});

test('commits are signed as git is configured', async ({ sandbox, repo }) => {
  sandbox.program(
    'signer',
    `cat >/dev/null; printf '\\n[GNUPG:] SIG_CREATED \\n' >&2; printf -- '-----BEGIN PGP SIGNATURE-----\\nx\\n-----END PGP SIGNATURE-----\\n'`,
  );
  repo.write({ 'a.js': 'run();\n' });
  await repo.git('-c', 'commit.gpgSign=true', '-c', 'gpg.program=signer', 'commit-llm');
  expect(await repo.git('cat-file', 'commit', 'HEAD')).toContain('gpgsig');
});

test('the coauthor setting gives the trailer, and the model cannot', async ({ repo, model }) => {
  model.reply('Run\n\n#12 needs it.\n\nSigned-off-by: Nobody <nobody@example.com>');
  repo.write({ 'a.js': 'run();\n' });
  expect((await repo.json('-c', 'worktree-llm.coauthor=me', 'commit-llm')).error.code).toBe('invalid_setting');
  await repo.git('-c', 'worktree-llm.coauthor=Pair <pair@example.com>', 'commit-llm', 'issue 12');
  expect(await message(repo)).toBe('Run\n\n#12 needs it.\n\nCo-authored-by: Pair <pair@example.com>');
});

test("the project's pre-commit runs first, and what it changes is committed with the rest", async ({ repo }) => {
  await repo.commit('Add hooks', { '.config/worktree.toml': 'pre-commit = "echo formatted > a.js; git add a.js"\n' });
  repo.write({ 'a.js': 'raw\n', 'b.js': 'fine\n' });
  expect((await repo.attempt('commit-llm')).status).toBe(1);
  await repo.git('commit-llm', '--yes');
  expect([await repo.git('show', 'HEAD:a.js'), await repo.status()]).toEqual(['formatted', '']);
});

test('--range describes what a branch adds, as a title and a body', async ({ repo, model }) => {
  await repo.git('switch', '-qc', 'topic');
  await repo.commit('Start', { 'a.js': 'start();\n' });
  await repo.git('switch', '-q', 'main');
  await repo.commit('Move on', { 'b.js': 'unrelated();\n' });
  model.reply('Start the app\n\nIt starts.');
  expect(await repo.json('llm-message', '--range', 'main..topic')).toMatchObject({
    subject: 'Start the app',
    body: 'It starts.',
  });
  expect(model.prompt).toMatch(/pull request.*<current-branch>topic<.*<earlier-message>Start<.*\+start/s);
  expect(model.prompt).not.toContain('unrelated');
  expect((await repo.json('llm-message', '--range', 'main..nope')).error.code).toBe('unknown_revision');
  expect((await repo.json('llm-message', '--range', 'main..main')).error.code).toBe('nothing_to_describe');
});
