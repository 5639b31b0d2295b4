import { readdirSync, symlinkSync } from 'node:fs';
import { expect, remote, test } from '../support.ts';

test('init builds the layout from a URL, a path and owner/repo', async ({ sandbox, empty }) => {
  const [api] = await Promise.all(['api', 'web', 'tools'].map((name) => remote(sandbox, name)));
  await empty.git('config', '--global', `url.${sandbox.root.path}/remotes/.insteadOf`, 'https://github.com/acme/');

  const built = await empty.json(
    'worktree-workspace',
    'init',
    `file://${api.url}`,
    '../remotes/web.git/',
    'acme/tools',
  );

  expect(built.clones.map(({ name, action }) => `${name} ${action}`)).toEqual([
    'api cloned',
    'web cloned',
    'tools cloned',
  ]);
  for (const name of ['api', 'web', 'tools']) {
    expect(empty.read(`repositories/${name}/main/README.md`)).toBe(`# ${name}\n`);
    expect(readdirSync(empty.at('repositories', name).path)).toEqual(['main', 'worktrees']);
    expect(empty.read('AGENTS.md')).toContain(`repositories/${name}/main`);
  }
  expect(['deps', 'docs', 'tasks', 'sketch'].filter((name) => !empty.has(name))).toEqual([]);
  empty.write({ 'sketch/idea.txt': 'x' });
  await empty.git('init', '-q');
  expect((await empty.status()).replaceAll('?? ', '').split('\n')).toEqual([
    '.gitignore',
    'AGENTS.md',
    'CLAUDE.md',
    'GEMINI.md',
    'workspace.yaml',
  ]);
});

test('one failed clone does not stop the rest, and a second run completes it', async ({ sandbox, empty }) => {
  await remote(sandbox, 'web');
  empty.write({ 'workspace.yaml': 'repositories:\n  - ../remotes/api.git\n  - ../remotes/web.git\n' });

  const first = await empty.attempt('worktree-workspace', 'init', '--json');
  expect(first.status).toBe(1);
  expect(readdirSync(empty.at('repositories').path)).toEqual(['web']);
  expect(JSON.parse(first.stdout)).toMatchObject({
    clones: [{ name: 'web' }],
    failures: [{ name: 'api', error: { code: 'git_failed' } }],
  });
  expect((await empty.json('worktree-workspace', 'status')).failures).toMatchObject([
    { error: { code: 'not_cloned' } },
  ]);

  await remote(sandbox, 'api');
  empty.write({ 'repositories/web/main/work.txt': 'mine', 'repositories/api/.api.cloning/left-by-a-kill': '' });
  const second = await empty.json('worktree-workspace', 'init');
  expect(second.clones.map(({ action }) => action)).toEqual(['cloned', 'unchanged']);
  expect(empty.read('repositories/web/main/work.txt')).toBe('mine');
});

test('a directory that is in the way is kept', async ({ sandbox, empty }) => {
  const { url } = await remote(sandbox, 'api');
  empty.write({ 'repositories/api/main/notes.txt': 'mine' });
  const { failures } = await empty.json('worktree-workspace', 'init', url);
  expect(failures).toMatchObject([{ error: { code: 'directory_not_empty' } }]);
  expect(empty.read('repositories/api/main/notes.txt')).toBe('mine');
});

test('a dep is at its tag, branch or commit, and follows the manifest unless that would lose commits', async ({
  sandbox,
  empty,
}) => {
  const { source, url } = await remote(sandbox, 'lib');
  const first = await source.git('rev-parse', 'HEAD');
  const tagged = await source.commit('Release', { version: '1.10' });
  await source.git('push', '-q', 'origin', 'HEAD:refs/tags/1.10', 'HEAD:refs/heads/stable');
  const dep = empty.at('deps/lib');
  const moveTo = (ref) => {
    empty.write({ 'workspace.yaml': `deps:\n  - url: ${url}\n    ref: ${ref}\n` });
    return empty.json('worktree-workspace', 'init');
  };

  await moveTo('1.10');
  expect([dep.read('version'), await dep.status()]).toEqual(['1.10', '']);
  expect((await moveTo(first)).clones[0].action).toBe('updated');
  expect(dep.has('version')).toBe(false);
  await moveTo('stable');
  expect(await dep.git('rev-parse', 'HEAD')).toBe(tagged);

  const own = await dep.commit('Try something');
  expect((await moveTo(first)).failures).toHaveLength(1);
  expect((await moveTo('nothing')).failures).toMatchObject([{ error: { code: 'unknown_revision' } }]);
  expect(await dep.git('rev-parse', 'HEAD')).toBe(own);
});

test("a repository's ref becomes its default branch, and must be a branch", async ({ sandbox, empty }) => {
  const { source, url } = await remote(sandbox, 'api');
  await source.git('push', '-q', 'origin', 'HEAD:refs/heads/develop', 'HEAD:refs/tags/v1');
  empty.write({
    'workspace.yaml': `repositories:\n- {url: ${url}, ref: develop}\n- {url: ${url}, ref: v1, name: old}\n`,
  });
  const { failures } = await empty.json('worktree-workspace', 'init');
  expect(await empty.at('repositories/api/main').git('default-branch')).toBe('develop');
  expect(failures).toMatchObject([{ name: 'old', error: { code: 'unknown_branch' } }]);
});

test.for([
  [
    'a list',
    '# top\nrepositories:\n-   ../api   # ours\n\n# end\n',
    '# top\nrepositories:\n-   ../api   # ours\n- ../web\n\n# end\n',
  ],
  [
    'a last entry with keys',
    'repositories:\n    - url: ../api\n      name: a # short\ndeps:\n',
    'repositories:\n    - url: ../api\n      name: a # short\n    - ../web\ndeps:\n',
  ],
  ['an empty list', 'repositories: # none\ndeps:\n', 'repositories: # none\n  - ../web\ndeps:\n'],
  ['no list', 'name: shop # ours', 'name: shop # ours\nrepositories:\n  - ../web\n'],
  ['only comments', '# soon\n', '# soon\nrepositories:\n  - ../web\n'],
  ['a list on one line', 'repositories: [../api] # ours\n', 'repositories: [ ../api, ../web ] # ours\n'],
  ['CRLF', '# top\r\nrepositories:\r\n  - ../api\r\n', '# top\r\nrepositories:\r\n  - ../api\r\n  - ../web\r\n'],
])('add keeps the comments of a manifest with %s', async ([, before, after], { sandbox, empty }) => {
  await Promise.all([sandbox.repository('api'), sandbox.repository('web')]);
  empty.write({ 'workspace.yaml': before, 'docs/plan.md': '' });
  await empty.at('docs').git('worktree-workspace', 'add', '../../web');
  expect(empty.read('workspace.yaml')).toBe(after);
  expect(empty.has('repositories/web/main/README.md')).toBe(true);
});

test("add works from inside a clone, can be repeated, and keeps the user's text for agents", async ({
  sandbox,
  workspace,
}) => {
  const { url } = await remote(sandbox, 'lib');
  workspace.write({
    'AGENTS.md': `Before.\n${workspace.read('AGENTS.md')}After.\n`,
    'repositories/api/main/workspace.yaml': 'load_from: another tool',
  });
  const add = () =>
    workspace
      .at('repositories/api/main')
      .git('worktree-workspace', 'add', '--dep', '--description', 'Costs $& more', url);
  await Promise.all([add(), add()]);
  expect(workspace.read('workspace.yaml').split(url)).toHaveLength(2);
  expect(workspace.read('AGENTS.md')).toMatch(/^Before\.\n[\s\S]*`deps\/lib`: Costs \$& more\n[\s\S]*After\.\n$/);
});

test('bad arguments change nothing', async ({ sandbox, workspace }) => {
  const other = await sandbox.repository('other/api');
  const before = workspace.read('workspace.yaml');
  const codeOf = async (...args) => (await workspace.json('worktree-workspace', 'add', ...args)).error.code;
  expect(await codeOf(other.path)).toBe('name_taken');
  expect(await codeOf(other.path, '--name', 'WEB')).toBe('name_taken');
  expect(await codeOf(other.path, '--name', '../out')).toBe('invalid_name');
  expect(await codeOf('../no/such/place')).toBe('invalid_source');
  expect(await codeOf('https://me:secret@example.invalid/x.git')).toBe('invalid_source');
  expect(workspace.read('workspace.yaml')).toBe(before);
  for (const args of [['init'], ['status']])
    expect((await sandbox.home.json('worktree-workspace', ...args)).error.code).toBe('not_a_workspace');
});

test.for([
  ['UTF-8 with a mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16 and CRLF', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
] as const)('a manifest in %s is read', async ([, encode], { sandbox, empty }) => {
  await sandbox.repository('api');
  empty.write({ 'workspace.yaml': encode('repositories:\n  - url: ../api\n    name: café\n') });
  await empty.git('worktree-workspace', 'init');
  expect(empty.has('repositories/café/main/README.md')).toBe(true);
});

test.for([
  ['repositories:\n  - url: ../api\n    name: ../../out\n', ':3 gives the name'],
  ['deps:\n  - url: ../api\n    name: /tmp\n', ':3 gives the name'],
  ['deps:\n  - https://example.invalid/..\n', ':2 gives the name'],
  ['deps:\n  - --upload-pack=x\n', ':2 has a url that starts with a dash'],
  ['# ours\nrepositores:\n  - ../api\n', ':2 has the unknown key "repositores"'],
  ['repositories:\n  - ../api\n  - ../other/API\n', ':3 names a second'],
  ['repositories:\n  - name: api\n', ':2 has an entry with no url'],
  ['name: shop\nrepositories: ../api\n', ':2 needs a list'],
  ['repositories:\n\t- ../api\n', ':2 is not valid YAML'],
  ['- ../api\n', ':1 needs keys'],
])('the manifest %j is refused with its line', async ([manifest, message], { empty }) => {
  empty.write({ 'workspace.yaml': manifest });
  const { error } = await empty.json('worktree-workspace', 'init');
  expect(error).toMatchObject({ code: 'invalid_file', message: expect.stringContaining(`workspace.yaml${message}`) });
  expect(readdirSync(empty.path)).toEqual(['workspace.yaml']);
});

test.for(['repositories', 'repositories/api', 'AGENTS.md', '.gitignore'])(
  'a link at %s leads no write outside',
  async (name, { sandbox, empty }) => {
    await sandbox.repository('api');
    const outside = sandbox.root.at('outside');
    outside.write({ file: 'mine' });
    empty.write({
      'workspace.yaml': 'repositories: [../api]\n',
      ...(name.includes('/') && { 'repositories/keep': '' }),
    });
    symlinkSync(name.includes('.') ? outside.at('file').path : outside.path, empty.at(name).path);
    expect((await empty.attempt('worktree-workspace', 'init')).stderr).toContain('leads outside the workspace');
    expect([readdirSync(outside.path), outside.read('file')]).toEqual([['file'], 'mine']);
  },
);
