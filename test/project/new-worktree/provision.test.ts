import { lstatSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, test } from '../../support/sandbox.ts';

const present = (directory, names) => names.filter((name) => directory.has(name));
const emptyFiles = (names) => Object.fromEntries(names.map((name) => [name, '']));
const portIn = async (directory) => Number(await directory.git('worktree-status', '--get', 'port'));

test('with no config, ignored .env files and local settings are copied, and nothing else', async ({ repo }) => {
  await repo.commit('Ignore', {
    '.gitignore': '.env*\nnode_modules/\n.claude/\n.vscode/\n*.local.md\n',
    'web/app.ts': '',
  });
  const wanted = [
    '.env',
    '.env.local',
    'web/.env',
    'only/.env',
    '.claude/settings.local.json',
    '.vscode/settings.json',
    'CLAUDE.local.md',
  ];
  const unwanted = ['node_modules/a/.env', 'web/.env.venv/bin/python', '.claude/history', '.mcp.json'];
  repo.write(emptyFiles([...wanted, ...unwanted]));
  const made = await repo.worktree('new');
  expect(present(made, [...wanted, ...unwanted])).toEqual(wanted);
  expect(await made.status()).toBe('');
});

test("a copied secret cannot be staged, even where the branch's own rules do not ignore it", async ({ repo }) => {
  repo.write({ '.gitignore': '.env\n', '.env': 'KEY=1' });
  const made = await repo.worktree('new');
  expect([made.read('.env'), await made.status()]).toEqual(['KEY=1', '']);
});

test('a file that a hook links is not copied into its way', async ({ repo }) => {
  repo.write({ '.config/wt.toml': 'pre-start = "ln -s {{ repo_path }}/.env .env"', '.env': '', '.env.test': '' });
  await repo.commit('Ignore', { '.gitignore': '.env*' });
  const made = await repo.worktree('new', '--yes');
  expect([readlinkSync(made.at('.env').path), made.has('.env.test')]).toEqual([repo.at('.env').path, true]);
  expect((await repo.worktree('unapproved')).has('.env')).toBe(true);
});

test.for(['pre-start', 'post-start'])(
  'a file that %s names in a link, but leaves missing, is copied',
  async (hook, { repo }) => {
    const toml = `${hook} = "ln -s .env .env.alias && ln -s {{ repo_path }}/.env.test .env.test"`;
    repo.write({ '.config/worktree.toml': toml, '.env': 'KEY=1', '.env.test': '' });
    await repo.commit('Ignore', { '.gitignore': '.env*' });
    const made = await repo.worktree('new', '--yes');
    await made.git('worktree-run', '--follow');
    expect([made.read('.env.alias'), readlinkSync(made.at('.env.test').path)]).toEqual([
      'KEY=1',
      repo.at('.env.test').path,
    ]);
  },
);

const savedAs = {
  'UTF-8': (text) => text,
  'UTF-16 with CRLF and trailing spaces': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', ' \t\r\n')}`, 'utf16le'),
};

test.for(Object.keys(savedAs))('.worktreeinclude and .worktree-links work, saved as %s', async (form, { repo }) => {
  await repo.commit('Ignore', {
    '.gitignore': 'build/\n*.pem\nnode_modules/\ndata/\n',
    '.worktreeinclude': savedAs[form]('build/**/*.json\n# keys\n*.pem\n!old.pem\nnotes.txt\n../*\n'),
    '.worktree-links': savedAs[form]('node_modules/\n# shared\n\n./data/é big  # models\n'),
  });
  const [wanted, unwanted] = [
    ['build/a/b.json', 'a.pem'],
    ['build/a/b.o', 'old.pem', 'notes.txt'],
  ];
  repo.write(emptyFiles([...wanted, ...unwanted, 'node_modules/x.pem', 'data/é big/y']));
  const made = await repo.worktree('new');
  expect(present(made, [...wanted, ...unwanted])).toEqual(wanted);
  for (const name of ['node_modules', 'data/é big']) expect(readlinkSync(made.at(name).path)).toBe(repo.at(name).path);
  expect(await made.status()).toBe('');
});

test('no link reaches outside the two worktrees, or replaces a file of the branch', async ({ repo, sandbox }) => {
  const outside = sandbox.root.at('outside');
  outside.write({ secret: '' });
  symlinkSync(outside.path, repo.at('door').path);
  const lines = ['../outside', outside.path, 'door/secret', '.git/config', '.', 'missing', 'README.md', '.worktrees'];
  lines.push('.worktrees/other/README.md', 'store', 'dangling');
  await repo.worktree('other');
  await repo.commit('Link', { '.worktree-links': lines.join('\n') });
  symlinkSync('.git', repo.at('store').path);
  symlinkSync(outside.at('later').path, repo.at('dangling').path);
  const { status, stderr } = await repo.attempt('worktree-create', 'new');
  expect([status, stderr.match(/is not linked/g)?.length]).toEqual([0, lines.length]);
  expect(lstatSync(repo.at('.worktrees/new/README.md').path).isFile()).toBe(true);
});

test('submodules are filled from local objects at every depth, or named', async ({ repo, sandbox }) => {
  const [inner, library] = [await sandbox.repository('inner'), await sandbox.repository('library')];
  const allowed = ['-c', 'protocol.file.allow=always', 'submodule'];
  await library.git(...allowed, 'add', inner.path, 'inner');
  await library.commit('Add inner');
  await repo.git(...allowed, 'add', library.path, 'lib/my library');
  await repo.git(...allowed, 'add', inner.path, 'unused');
  await repo.git(...allowed, 'update', '--init', '--recursive');
  await repo.at('lib/my library').git('checkout', '-q', '--detach');
  await repo.at('lib/my library').commit('Unpushed', { 'local.txt': '' });
  await repo.commit('Add submodules');
  await repo.git('submodule', 'deinit', '-f', 'unused');
  for (const { path } of [inner, library]) rmSync(path, { recursive: true });
  const settings = repo.read('.git/config');

  const { stderr } = await repo.attempt('worktree-create', 'new');
  const made = repo.at('.worktrees/new');
  expect([made.has('lib/my library/local.txt'), made.has('lib/my library/inner/README.md')]).toEqual([true, true]);
  expect(await made.at('lib/my library').git('remote', 'get-url', 'origin')).toBe(library.path);
  expect(stderr).toMatch(/could fill the submodule unused\n.*submodule update --init/);
  expect([await made.status(), repo.read('.git/config')]).toEqual(['', settings]);
});

test('a missing folder of git hooks is a warning', async ({ repo }) => {
  repo.write({ '.husky/_/.gitignore': '*' });
  await repo.git('config', 'core.hooksPath', '.husky/_');
  expect((await repo.attempt('worktree-create', 'a')).stderr).toContain(
    'Git hooks will not run in this worktree until it has .husky/_',
  );
  repo.write({ '.worktreeinclude': '.husky/_' });
  expect((await repo.attempt('worktree-create', 'b')).stderr).not.toContain('will not run');
});

test('worktrees made together in several repositories get blocks of their own, which last', async ({
  repo,
  sandbox,
}) => {
  const second = await sandbox.repository('second');
  const made = await Promise.all([repo, second].flatMap((each) => ['a', 'b'].map((branch) => each.worktree(branch))));
  const ports = await Promise.all(made.map(portIn));
  expect(new Set(ports.map((port) => Math.floor(port / 10))).size).toBe(4);
  await made[0].git('branch', '-m', 'renamed');
  expect(await repo.git('worktree-switch', 'renamed', '-x', 'echo $WORKTREE_PORT')).toContain(String(ports[0]));
});

test.for(['127.0.0.1', '::1'])('a block is passed over while a program listens in it on %s', async (host, { repo }) => {
  const next = 20_000 + (((await portIn(await repo.worktree('a'))) + 10) % 10_000);
  const server = createServer();
  // Where there is no IPv6, the other address stands in.
  await new Promise((done) =>
    server.once('error', () => server.once('error', done).listen(next + 3, '127.0.0.1')).listen(next + 3, host, done),
  );
  const made = await repo.worktree('b').finally(() => server.close());
  expect(await portIn(made)).not.toBe(next);
});

test('once every block has been used, those of worktrees that are gone are given again', async ({ repo, sandbox }) => {
  const held = await portIn(await repo.worktree('a'));
  const ports = Array.from({ length: 1000 }, (_, block) => 20_000 + block * 10).filter((port) => port !== held);
  const claim = JSON.stringify({ version: 1, gitDir: repo.at('.git/worktrees/gone').path });
  sandbox.home
    .at('.local/state/git-worktree-llm/ports')
    .write(Object.fromEntries(ports.map((port) => [`${port}.json`, claim])));
  expect(ports).toContain(await portIn(await repo.worktree('b')));
});

test('a worktree that is brought back has its ports again', async ({ repo }) => {
  const made = await repo.worktree('a');
  const port = await portIn(made);
  await repo.git('worktree-remove', 'a');
  await repo.worktree('b');
  await repo.git('worktree-undo', 'a');
  expect(await repo.git('worktree-switch', 'a', '-x', 'echo $WORKTREE_PORT')).toContain(String(port));
});

test('with nothing configured, creating loads no library and asks git only for the ignored files', async ({
  repo,
  sandbox,
}) => {
  sandbox.home.write({ 'spy.cjs': "process.on('exit', () => console.error('loaded', Object.keys(require.cache)))" });
  const env = { NODE_OPTIONS: `--require ${sandbox.home.at('spy.cjs').path}` };
  const { stderr } = await repo.run('git', ['worktree-create', 'new', '-v'], { env });
  expect(stderr).toContain('launch.cjs');
  expect(stderr).not.toMatch(/vendor|--helper|cat-file|check-ignore|submodule|\$ \/bin\/sh/);
  expect(stderr.match(/git ls-files/g)).toHaveLength(1);
});
