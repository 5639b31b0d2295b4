import { expect, test } from '../../support/sandbox.ts';
import { trace, waitFor } from '../support.ts';

const taskfile = (body) => `version: '3'\n${body}\n`;
const task = (name, more = '') => `tasks:\n  ${name}: { cmds: ['echo ran >> ~/trace'], ${more} }`;

test.for([
  ['by its name', { 'Taskfile.yml': task('setup-worktree') }],
  ['by an alias', { 'Taskfile.dist.yaml': task('prepare', 'aliases: [setup-worktree]') }],
  [
    'through flattened includes',
    {
      'Taskfile.yml': 'includes: { a: { taskfile: tasks, flatten: true } }',
      'tasks/Taskfile.yml': 'includes: { b: { taskfile: dev.yml, flatten: true } }',
      'tasks/dev.yml': task('setup-worktree'),
    },
  ],
  ["as a namespace's default", { 'Taskfile.yml': 'includes: { setup-worktree: dev.yml }', 'dev.yml': task('default') }],
  [
    'through an include that only Task can follow',
    {
      'Taskfile.yml': `vars: { F: dev }\nincludes: { a: { taskfile: '{{.F}}.yml', flatten: true } }`,
      'dev.yml': task('setup-worktree'),
    },
  ],
])('the real task runs a set-up task that is defined %s', async ([, files], { repo, sandbox }) => {
  sandbox.use('task');
  await repo.commit(
    'Add tasks',
    Object.fromEntries(Object.entries(files).map(([name, body]) => [name, taskfile(body)])),
  );
  await (await repo.worktree('new', '--yes')).git('worktree-run', '--follow');
  expect(trace(repo)).toEqual(['ran']);
});

test.for([
  ['only mentioned', '# no setup-worktree: here\ntasks: { build: make }'],
  ['inside a namespace', 'includes: { dev: dev.yml } # setup-worktree'],
  ['excluded', 'includes: { dev: { taskfile: dev.yml, flatten: true, excludes: [setup-worktree] } }'],
])('a task that is %s is not run, as the real task has no such name', async ([, body], { repo, sandbox }) => {
  sandbox.use('task');
  await repo.commit('Add tasks', { 'Taskfile.yml': taskfile(body), 'dev.yml': taskfile(task('setup-worktree')) });
  expect((await repo.run('task', ['--dry', 'setup-worktree'])).status).toBe(200);
  expect((await repo.attempt('worktree-create', 'new', '--yes')).stderr).not.toContain('setup-worktree');
});

test('the real task has the last word on whether the set-up task exists', async ({ repo, sandbox }) => {
  sandbox.use('task');
  await repo.commit('Add tasks', {
    'Taskfile.yml': taskfile('includes: { dev: { taskfile: dev.yml, flatten: true, excludes: [prepare] } }'),
    'dev.yml': taskfile(task('prepare', 'aliases: [setup-worktree]')),
  });
  const made = await repo.worktree('new', '--yes');
  await made.attempt('worktree-run', '--follow');
  expect([await made.git('worktree-status', '--get', 'setup'), trace(repo)]).toEqual(['done', []]);
});

test("an unapproved Taskfile's commands never run, and an approved one's run once", async ({ repo, sandbox }) => {
  sandbox.use('task');
  const vars = "vars: { F: dev }\nincludes: { a: { taskfile: '{{.F}}.yml', flatten: true } }";
  const included = task('setup-worktree', "preconditions: ['echo checked >> ~/trace']");
  await repo.commit('Add tasks', { 'Taskfile.yml': taskfile(vars), 'dev.yml': taskfile(included) });
  await repo.worktree('unapproved');
  await (await repo.worktree('approved', '--yes')).git('worktree-run', '--follow');
  expect(trace(repo)).toEqual(['checked', 'ran']);
});

test('the task runs in the background, once the Taskfiles that lead to it are approved', async ({ repo, sandbox }) => {
  const included = taskfile(task('setup-worktree'));
  const top = taskfile('includes: { dev: { taskfile: dev.yml, flatten: true } }');
  await repo.commit('Add tasks', { 'Taskfile.yml': top, 'dev.yml': included });
  const create = async (...args) => (await repo.attempt('worktree-create', ...args)).stderr;
  expect(await create('a')).toContain('task is not installed');
  const run = `${waitFor('go')}; echo "task $* in $(basename "$PWD")" | tee -a ~/trace`;
  sandbox.program('task', `[ "$1" = --summary ] && exit; ${run}`);
  expect(await create('b')).toContain('Taskfile.yml is not approved');
  await repo.git('worktree-trust', '--yes');
  await repo.at('.worktrees/b').commit('Change tasks', { 'dev.yml': included.replace('ran', 'other') });
  expect(await create('c', '--base', 'b')).toContain('Taskfile.yml is not approved');

  const made = await repo.worktree('d');
  expect(await made.git('worktree-status', '--get', 'setup')).toBe('running');
  sandbox.home.write({ go: '' });
  expect(await made.git('worktree-run', '--follow', 'setup-worktree')).toContain('task setup-worktree in d');
  expect(trace(repo)).toEqual(['task setup-worktree in d']);
});
