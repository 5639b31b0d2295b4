import { expect, test } from '../../support/sandbox.ts';
import { configure, PROJECT, plainWorktree, trace } from '../support.ts';

const texts = async (directory) => (await directory.json('worktree-run')).commands.map(({ text }) => text);

test("personal hooks come first, then Worktrunk's file, then ours, with older names understood", async ({ repo }) => {
  repo.write({
    '.config/wt.toml': 'pre-create = "theirs"',
    [PROJECT]: 'pre-start = ["one", { a = "two", b = "three" }]',
  });
  await repo.git('config', 'worktree-llm.hook.pre-start', 'mine');
  const { files, commands } = await repo.json('worktree-run');
  expect(files).toEqual(['.config/wt.toml', PROJECT]);
  expect(commands.map(({ text, approved }) => [text, approved])).toEqual([
    ['mine', true],
    ['theirs', false],
    ['one', false],
    ['two', false],
    ['three', false],
  ]);
  expect(await repo.git('worktree-run')).toMatch(/pre-start:a +\.config\/worktree.toml +not approved +two/);
});

test('a file gives the same result however it was saved', async ({ repo }) => {
  const clean = '[pre-merge]\ntest = """\necho é\n"""\n';
  const utf16 = Buffer.from(`\uFEFF${clean}`, 'utf16le');
  const saved = [
    `\uFEFF${clean}`,
    clean.replaceAll('\n', '\r\n'),
    clean.replace(']', ']  \t'),
    utf16,
    Buffer.from(utf16).swap16(),
  ];
  for (const contents of saved) {
    repo.write({ [PROJECT]: contents });
    expect(await texts(repo)).toEqual(['echo é\n']);
  }
});

test.for([
  ['a = 1\n[pre-merge\n', /worktree.toml:2:\d+ is not valid TOML/],
  ['# test = 1\n[pre-merge]\n  test = 3\n', /worktree.toml:3:3: pre-merge.test must be a string/],
  ['pre-merge = true', /worktree.toml:1:1: pre-merge must be a command, a table/],
  ['plugins = ["../other/x.mjs"]', /plugins must be paths/],
  ['plugins = ["gone.mjs"]', /gone.mjs does not exist/],
  [`# ${'x'.repeat(1_000_000)}`, /over the limit of 1 MB/],
])('a bad file is an error that says where: %#', async ([contents, message], { repo }) => {
  repo.write({ [PROJECT]: contents });
  const { error } = await repo.json('worktree-run');
  expect(error.code).toBe('invalid_file');
  expect(error.message).toMatch(message);
});

test('an unknown key is a warning with the nearest known one', async ({ repo }) => {
  repo.write({ [PROJECT]: 'post-strat = "a"\npre-merge = "b"\n[list]\nurll = "c"' });
  const { status, stderr } = await repo.attempt('worktree-run');
  expect(status).toBe(0);
  expect(stderr).toMatch(/toml:1:1: unknown key post-strat is ignored\n.*Did you mean post-start\?/);
  expect(stderr).toMatch(/toml:4:1: unknown key list.urll is ignored\n.*Did you mean url\?/);
});

test('a file full of unknown keys gets only the first warnings', async ({ repo }) => {
  repo.write({ [PROJECT]: Array.from({ length: 20_000 }, (_, index) => `key${index} = 1`).join('\n') });
  expect((await repo.attempt('worktree-run')).stderr.match(/unknown key/g)).toHaveLength(20);
});

test('a hook that has slipped into a table is a warning', async ({ repo }) => {
  repo.write({ [PROJECT]: '[post-start]\npre-commit = "pre-commit install"\npre-merge = "npm test"' });
  const { stderr } = await repo.attempt('worktree-run');
  expect(stderr.match(/\d+:\d+: .* inside a table/g)).toEqual(['3:1: pre-merge is inside a table']);
});

test("the file is the current worktree's, committed or not; a bare repository reads the default branch's", async ({
  repo,
  sandbox,
}) => {
  await repo.commit('Configure', { [PROJECT]: 'pre-start = "committed"' });
  const other = await plainWorktree(repo, 'other');
  other.write({ [PROJECT]: 'pre-start = "edited"', 'deep/file': '' });
  expect(await texts(other.at('deep'))).toEqual(['edited']);
  expect(await texts(repo)).toEqual(['committed']);
  await repo.git('clone', '-q', '--bare', '.', '../bare.git');
  expect(await texts(sandbox.root.at('bare.git'))).toEqual(['committed']);
});

test('post-create runs its table in written order', async ({ repo }) => {
  await configure(repo, '[post-create]\nz = "sleep 0.2; echo z >> ~/trace"\na = "echo a >> ~/trace"');
  await repo.git('worktree-run', 'post-start');
  expect(trace(repo)).toEqual(['z', 'a']);
});

test("the list shows the dev server's address, where its values are known", async ({ repo }) => {
  await repo.commit('Configure', {
    [PROJECT]: '[list]\nurl = "http://localhost:{{ branch | hash_port }}/{{ vars.page }}\\u0007"',
  });
  await plainWorktree(repo, 'other');
  await repo.git('worktree-set', 'vars.page=home');
  expect((await repo.json('worktree-list')).map(({ url }) => url)).toEqual(['http://localhost:12107/home', undefined]);
});
