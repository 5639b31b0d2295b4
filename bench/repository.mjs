import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const BASE = { files: 4500, commits: 5000, worktrees: 20 };

export const SIZES = {
  base: BASE,
  files: { ...BASE, files: BASE.files * 10 },
  commits: { ...BASE, commits: BASE.commits * 10 },
  worktrees: { ...BASE, worktrees: BASE.worktrees * 10 },
};

export const fileAt = (index) => `src/area-${index % 30}/part-${Math.floor(index / 450)}/module-${index}.js`;

/** About 2 kB that no other file shares. */
function contentsOf(index, version) {
  const line = (number) => `export const value${index}_${number} = ${(index * 7919 + number * 104729) % 99991};`;
  return [...Array.from({ length: 50 }, (_, number) => line(number)), `// version ${version}\n`].join('\n');
}

/** Each worktree is behind main, has a commit of its own, two changed files and an untracked one. */
export function generateRepository(scratch, size) {
  const { files, commits, worktrees: count } = SIZES[size];
  const main = join(scratch.path, size, 'main');
  mkdirSync(main, { recursive: true });
  const git = (cwd, ...args) => scratch.run('git', args, { cwd });
  git(main, 'init', '-q', '-b', 'main');
  scratch.run('git', ['fast-import', '--quiet'], { cwd: main, input: history(files, commits) });
  git(main, 'gc', '--quiet');
  git(main, 'reset', '--quiet', '--hard');

  const worktrees = Array.from({ length: count }, (_, index) => {
    const branch = `task-${index}`;
    const path = addWorktree(scratch, main, branch);
    git(path, 'reset', '--quiet', '--hard', `main~${index + 1}`);
    appendFileSync(join(path, fileAt(3 * index)), '// committed\n');
    git(path, 'commit', '--quiet', '--all', '-m', `Start ${branch}`);
    git(path, 'worktree-set', 'base=main');
    for (const offset of [1, 2]) appendFileSync(join(path, fileAt(3 * index + offset)), '// changed\n');
    writeFileSync(join(path, `${branch}.md`), 'Notes\n');
    return { branch, path };
  });
  // Git reads again each file that is as new as its index. Worktrees in use are past that.
  scratch.run('sleep', ['1']);
  for (const { path } of [{ path: main }, ...worktrees]) git(path, 'status', '--short');
  scratch.run('sync', []);
  return { size, main, worktrees };
}

/** Agent-worktree lists only the worktrees that it made; the other tools list any. */
function addWorktree(scratch, main, branch) {
  if (!scratch.peers['agent-worktree']) {
    scratch.run('git', ['worktree', 'add', '--quiet', '-b', branch, `../${branch}`], { cwd: main });
    return join(main, '..', branch);
  }
  const pathFile = join(scratch.path, 'path');
  scratch.run('agent-worktree', ['new', branch, '--path-file', pathFile], { cwd: main });
  return readFileSync(pathFile, 'utf8').trim();
}

/** A stream for `git fast-import`: every file in the first commit, then one change a commit. */
function history(files, commits) {
  const data = (text) => `data ${text.length}\n${text}\n`;
  const change = (index, version) => `M 100644 inline ${fileAt(index)}\n${data(contentsOf(index, version))}`;
  const commit = (number, changes) =>
    `commit refs/heads/main\ncommitter Bench <bench@example.com> ${1_700_000_000 + number * 60} +0000\n${data(`Update module ${number}`)}${changes}`;
  const first = commit(0, Array.from({ length: files }, (_, index) => change(index, 0)).join(''));
  const later = Array.from({ length: commits - 1 }, (_, index) =>
    commit(index + 1, change((index * 31) % files, index + 1)),
  );
  return first + later.join('');
}
