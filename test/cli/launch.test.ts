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
