import { expect, test } from '../../support/sandbox.ts';
import { configure, PROJECT, trace } from '../support.ts';

test('a plugin gets variables, a logger, a runner and its own imports', async ({ repo }) => {
  const plugin = `import { word } from './word.mjs';
    export async function preStart({ variables, log, run, render, setVar }) {
      const { stdout } = await run('cat', [], { input: variables.branch });
      log.info([word, stdout, (await run('false', [], { check: false })).status].join(' '));
      await setVar('db', await render('{{ branch | sanitize_db }}'));
    }`;
  const files = { '.config/plugin.mjs': plugin, '.config/word.mjs': 'export const word = "hello";' };
  await configure(repo, 'plugins = [".config/plugin.mjs"]\npre-start = "echo {{ vars.db }}"', files);
  const { stdout, stderr } = await repo.attempt('worktree-run', 'pre-start');
  expect(stderr).toContain('hello main 1\n');
  expect(stdout).toBe('main_vfz\n');
  expect((await repo.attempt('worktree-run', 'pre-merge')).stderr).toContain('No pre-merge hook');
});

test.for([
  ['a.cjs', 'module.exports = { preMerge() { throw new Error(require("node:path").basename("/no")); } };'],
  ['a.js', 'export default { async preMerge({ run }) { await run("sh", ["-c", "echo no >&2; exit 1"]); } };'],
])('%s fails its hook by throwing, and a changed one needs approval again', async ([file, plugin], { repo }) => {
  await configure(repo, `plugins = ["${file}"]`, { [file]: plugin });
  const { status, stderr } = await repo.attempt('worktree-run', 'pre-merge');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^no$/m)]);
  await repo.git('worktree-run', 'pre-start');
  repo.write({ [file]: `${plugin}\n` });
  expect((await repo.json('worktree-run', 'pre-merge')).error.code).toBe('not_approved');
});

test.for([
  'import gates from "./gates.mjs"; export default { ...gates };',
  'import gates from "./gates.mjs"; export { gates as default };',
  'export * from "./gates.mjs";',
])('a gate is not passed over in %s', async (plugin, { repo }) => {
  const gates = 'export function preMerge() { throw new Error("no"); } export default { preMerge };';
  repo.write({ [PROJECT]: 'plugins = ["a.mjs"]', 'a.mjs': plugin, 'gates.mjs': gates });
  expect((await repo.attempt('worktree-run', 'pre-merge', '--yes')).stderr).toMatch(/^no$/m);
});

test.for([
  ['a.cjs', 'module["exports"] = require("./gates.cjs");'],
  ['a.js', 'const ready = true;export*from"./gates.cjs"'],
  ['a.mjs', 'import gates from "./gates.cjs"; export const ready = true, { preMerge } = gates;'],
])('a gate is found however %s spells its exports', async ([file, plugin], { repo }) => {
  const gates = 'exports.preMerge = () => { throw new Error("no"); };';
  repo.write({ [PROJECT]: `plugins = ["${file}"]`, [file]: plugin, 'gates.cjs': gates });
  expect((await repo.attempt('worktree-run', 'pre-merge', '--yes')).stderr).toMatch(/^no$/m);
});

test('finding out which hooks a plugin serves runs none of its code', async ({ repo }) => {
  const plugin = `import { writeFileSync } from 'node:fs';
    writeFileSync(process.env.HOME + '/trace', 'loaded');
    export function preStart() {}`;
  repo.write({ [PROJECT]: 'plugins = ["a.mjs"]', 'a.mjs': plugin });
  expect((await repo.attempt('worktree-run', 'pre-merge')).stderr).toContain('No pre-merge hook');
  expect(trace(repo)).toEqual([]);
});

test.for([
  ['an import assertion', 'import d from "./d.json" assert { type: "json" };\nexport function postStart() {}'],
  ['only a comment', '// No exports yet\n'],
  ['a syntax error', 'export function postStart( {\n'],
])('a plugin with %s does not stop a hook that it does not name', async ([, plugin], { repo }) => {
  await repo.worktree('topic');
  repo.write({ [PROJECT]: 'plugins = ["a.mjs"]', 'a.mjs': plugin, 'd.json': '{}' });
  expect(await repo.attempt('worktree-remove', 'topic')).toMatchObject({ status: 0 });
});

test('a plugin with a syntax error stops the gate that it names', async ({ repo }) => {
  await (await repo.worktree('topic')).commit('Work', { 'a.txt': 'a' });
  await configure(repo, 'plugins = ["a.mjs"]', { 'a.mjs': 'export function preMerge( {\n' });
  const before = await repo.git('rev-parse', 'main');
  const { status, stderr } = await repo.attempt('worktree-merge', 'topic');
  expect([status, stderr]).toEqual([1, expect.stringContaining('Unexpected end of input')]);
  expect(await repo.git('rev-parse', 'main')).toBe(before);
});

test('a plugin that is installed and not committed does not stand in the way of a merge', async ({ repo }) => {
  const files = { '.gitignore': 'vendor/', 'vendor/a.mjs': 'export const preMerge = ({ log }) => log.info("passed");' };
  await configure(repo, 'plugins = ["vendor/a.mjs"]', files);
  await (await repo.worktree('new')).commit('Work', { 'a.txt': 'a' });
  expect(await repo.attempt('worktree-merge', 'new')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('passed'),
  });
});

test('what runs is what was approved, whatever the worktree holds by then', async ({ repo }) => {
  const plugin = (
    word,
  ) => `const note = ({ run, variables }) => run('sh', ['-c', 'echo ${word} $0 >> ~/trace', variables.hook_type]);
    export { note as preStart, note as postRemove };`;
  await repo.git('switch', '-qc', 'theirs');
  await repo.commit('Their plugin', { 'plugin.mjs': plugin('theirs') });
  await repo.git('switch', '-q', 'main');
  await configure(repo, 'plugins = ["plugin.mjs"]', { 'plugin.mjs': plugin('approved') });
  await repo.worktree('theirs');
  const mine = await repo.worktree('mine');
  await repo.git('rm', '-q', 'plugin.mjs');
  await mine.git('worktree-remove', '@');
  await expect.poll(() => trace(repo)).toEqual(['approved pre-start', 'approved pre-start', 'approved post-remove']);
});
