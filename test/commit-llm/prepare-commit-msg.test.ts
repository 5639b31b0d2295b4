import { expect, test } from '../support/model-server.ts';

const HOOK = '.git/hooks/prepare-commit-msg';
const commitIn = (directory, editor, ...args) =>
  directory.run('git', ['commit', ...args], { env: { GIT_EDITOR: editor } });

test('installed from a linked worktree, it drafts what git will commit, through the same filter', async ({
  repo,
  model,
}) => {
  await repo.commit('Add files', { '.llmignore': 'plan.md\n', 'plan.md': '', 'src/a.js': '' });
  await repo.git('worktree', 'add', '-q', '../linked');
  const linked = repo.at('../linked');
  await linked.git('worktree-setup', 'commit-hook');
  linked.write({ 'src/a.js': 'run();\n', 'plan.md': 'HIDDEN\n', 'untracked.js': 'HIDDEN\n' });
  await commitIn(linked.at('src'), 'true', '-a');
  expect((await linked.subjects())[0]).toBe('Describe the change');
  expect(model.prompt).toContain('+run();');
  expect(model.prompt).not.toContain('HIDDEN');
});

test('a given or amended message is kept, and a template stays below the draft', async ({ sandbox, repo, model }) => {
  await repo.git('worktree-setup', 'commit-hook');
  await repo.commit('My own', { 'a.js': '1\n' });
  repo.write({ 'a.js': '2\n' });
  await commitIn(repo, 'true', '-a', '--amend');
  expect([await repo.subjects(), model.requests]).toEqual([['My own', 'Add readme'], []]);
  sandbox.home.write({ template: 'Reviewed: no\n' });
  repo.write({ 'a.js': '3\n' });
  await commitIn(repo, 'true', '-a', '-t', sandbox.home.at('template').path);
  expect(await repo.git('log', '-1', '--format=%B')).toBe('Describe the change\n\nReviewed: no\n');
});

test('a failing model does not stop the commit', async ({ sandbox, repo, model }) => {
  await repo.git('worktree-setup', 'commit-hook');
  sandbox.program('editor', 'echo Typed > "$1"');
  model.reply({ status: 401, body: {} });
  repo.write({ 'README.md': 'new\n' });
  expect((await commitIn(repo, 'editor', '-a')).stderr).toContain('No draft');
  expect((await repo.subjects())[0]).toBe('Typed');
});

test('an existing hook keeps working, and comes back byte for byte', async ({ repo }) => {
  const theirs = '#!/bin/sh\nexec sed -i.bak "1s/^/X-1 /" "$1"';
  repo.write({ [HOOK]: theirs, 'README.md': '# Project\nMore.\n' }, 0o755);
  expect((await repo.json('worktree-setup', 'commit-hook')).changed).toBe(true);
  expect((await repo.json('worktree-setup', 'commit-hook')).changed).toBe(false);
  await commitIn(repo, 'true', '-a');
  expect((await repo.subjects())[0]).toMatch(/^X-1 Update .*README/);
  await repo.git('worktree-setup', 'commit-hook', '--uninstall');
  expect(repo.read(HOOK)).toBe(theirs);
});

test("our own file is removed, another language's is left alone, and husky's place is used", async ({ repo }) => {
  await repo.git('worktree-setup', 'commit-hook');
  await repo.git('worktree-setup', 'commit-hook', '--uninstall');
  expect(repo.has(HOOK)).toBe(false);
  repo.write({ [HOOK]: '#!/usr/bin/env python3\n' });
  expect((await repo.json('worktree-setup', 'commit-hook')).error.code).toBe('foreign_hook');
  await repo.git('config', 'core.hooksPath', '.husky/_');
  await repo.git('worktree-setup', 'commit-hook');
  expect(repo.read('.husky/prepare-commit-msg')).toContain(await repo.git('worktree-setup', 'commit-hook', '--print'));
});
