import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '../support/sandbox.ts';

/** Every file of a checkout with its mode and contents, its index and its HEAD. */
export async function snapshot(directory) {
  const files = {};
  const walk = (path) => {
    for (const name of readdirSync(join(directory.path, path)).filter(
      (each) => !['.git', '.worktrees'].includes(each),
    )) {
      const full = join(directory.path, path, name);
      const stats = lstatSync(full);
      if (stats.isDirectory()) walk(join(path, name));
      else
        files[join(path, name)] = `${stats.mode} ${stats.isFile() ? readFileSync(full, 'utf8') : readlinkSync(full)}`;
    }
  };
  walk('');
  const [index, head] = [
    await directory.git('ls-files', '--stage'),
    await directory.git('rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD'),
  ];
  return { files, index, head };
}

/** A worktree with a commit, and staged, unstaged, untracked and ignored work. */
export async function busyWorktree(repo, branch = 'topic', ...flags) {
  if (!repo.has('.gitignore')) await repo.commit('Ignore local files', { '.gitignore': '*.local\nnode_modules/\n' });
  const worktree = await repo.worktree(branch, ...flags);
  await worktree.commit(`Start ${branch}`, { [`${branch}.txt`]: 'committed\n' });
  worktree.write({ [`${branch}.txt`]: 'staged\n' });
  await worktree.git('add', '.');
  worktree.write({ [`${branch}.txt`]: 'unstaged\n', [`${branch}-new.txt`]: 'untracked\n', 'notes.local': 'ignored\n' });
  return worktree;
}

/** A worktree whose one commit conflicts with main's. */
export async function conflictingWorktree(repo) {
  const worktree = await repo.worktree('topic');
  await worktree.commit('#1 Retitle for the topic', { 'README.md': '# Topic\n' });
  await repo.commit('Retitle on main', { 'README.md': '# Main\n' });
  return worktree;
}

export async function expectFailure(directory, code, ...args) {
  const { status, stdout, stderr } = await directory.attempt(...args, '--json');
  const { error } = JSON.parse(stdout);
  expect(error?.code, stderr).toBe(code);
  expect(status).toBe({ usage: 2, conflict: 3 }[code] ?? 1);
  expect(error.hint).not.toBe('');
  return error;
}

export async function branches(repo) {
  return (await repo.git('branch', '--format=%(refname:short)')).split('\n');
}

export async function expectSound(repo) {
  const { status, stderr } = await repo.attempt('fsck', '--no-dangling', '--no-progress');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
}

export async function collectGarbage(repo) {
  await repo.git('reflog', 'expire', '--expire=now', '--all');
  await repo.git('gc', '--quiet', '--prune=now');
}

export const setHook = (repo, type, command) => repo.git('config', `worktree-llm.hook.${type}`, command);

export const setGitHook = (repo, name, script) =>
  repo.write({ [`.git/hooks/${name}`]: `#!/bin/sh\n${script}\n` }, 0o755);

/** A shell command that says it has started, and then waits to be released. */
export function gate({ root }, name = 'gate') {
  return {
    command: `touch ${root.path}/${name}.reached; until test -e ${root.path}/${name}.open; do sleep 0.05; done`,
    reached: () => expect.poll(() => root.has(`${name}.reached`)).toBe(true),
    open: () => root.write({ [`${name}.open`]: '' }),
  };
}

/** Keeps an agent running in a branch's worktree until the test ends. */
export async function startAgent(repo, branch) {
  const { command, reached } = gate(repo.sandbox, 'agent');
  repo.sandbox.program('agent', command);
  repo.start('git', ['worktree-llm', branch, '--agent', 'agent']);
  await reached();
}

export async function addSubmodule(repo) {
  const library = await repo.sandbox.repository('library');
  await repo.git('config', '--global', 'protocol.file.allow', 'always');
  await repo.git('submodule', '--quiet', 'add', library.path, 'lib');
  await repo.commit('Add the library');
}
