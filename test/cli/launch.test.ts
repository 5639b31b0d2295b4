import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, projectRoot, test } from '../support/sandbox.ts';

const executables = readdirSync(join(projectRoot, 'bin')).filter((name) => name.startsWith('git-'));

test('every executable is the same but for its name, and is published with a man page', () => {
  const textOf = (name) => readFileSync(join(projectRoot, 'bin', name), 'utf8').replace(`'${name.slice(4)}'`, 'NAME');
  expect(executables.filter((name) => textOf(name) !== textOf('git-worktree-list'))).toEqual([]);
  const { bin, man } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
  expect(Object.keys(bin).sort()).toEqual(executables);
  expect(man.sort()).toEqual(executables.filter((name) => !name.includes('--')).map((name) => `man/${name}.1`));
});

test('a package that was not built says what to run', async ({ sandbox: { root } }) => {
  cpSync(join(projectRoot, 'bin'), root.at('package/bin').path, { recursive: true });
  const { status, stdout, stderr } = await root.run('package/bin/git-worktree-list', ['--json']);
  expect([status, JSON.parse(stdout).error.code]).toEqual([1, 'not_built']);
  expect(stderr).toMatch(/^✗ .*without being built\n.*npm pack.*\n$/);
});

test.for([
  ['Windows', `Object.defineProperty(process, 'platform', { value: 'win32' })`, 'WSL'],
  ['an old Node', 'delete process.getBuiltinModule', 'Install Node 20.19'],
])('%s gets one refusal, and nothing is changed', async ([, pretence, remedy], { sandbox, repo }) => {
  sandbox.root.write({ 'pretend.cjs': pretence });
  const env = { NODE_OPTIONS: `--require ${sandbox.root.at('pretend.cjs').path}` };
  const { status, stderr } = await repo.run('git', ['worktree-create', 'login'], { env });
  expect([status, stderr.trimEnd().split('\n')]).toEqual([1, [expect.any(String), expect.stringContaining(remedy)]]);
  expect(repo.has('.worktrees')).toBe(false);
});

test.for([
  [['worktree-switch', 'login']],
  [['default-branch']],
  [['worktree--helper', 'complete', 'git worktree-switch l']],
])("%s loads no library's file, and none of Node's slow modules", async ([args], { sandbox, repo }) => {
  const loaded = sandbox.root.at('loaded').path;
  const names = '[...process.moduleLoadList, ...Object.keys(require.cache)].join("\\n")';
  sandbox.root.write({
    'watch.cjs': `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(loaded)}, ${names}))`,
  });
  // With no place for it, no run loads node:v8 to write the cache of compiled code.
  const env = { NODE_OPTIONS: `--require ${sandbox.root.at('watch.cjs').path}`, XDG_CACHE_HOME: 'nowhere' };
  await repo.run('git', ['worktree-create', 'login'], { env });
  expect((await repo.run('git', args, { env })).status).toBe(0);
  const slow = /^NativeModule (child_process|crypto|net|tty|http|readline|stream)$|dist\/vendor/gm;
  expect(readFileSync(loaded, 'utf8')).toContain('dist/launch.cjs');
  expect(readFileSync(loaded, 'utf8').match(slow)).toBeNull();
});
