import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const BASE = { files: 4500, commits: 5000, worktrees: 20 };

export const SIZES = {
  base: BASE,
  worktrees: { ...BASE, worktrees: 200, label: '200 worktrees' },
  branches: { ...BASE, local: 2000, remote: 20_000, label: '22,000 branches' },
  files: { ...BASE, files: 45_000, label: '45,000 files' },
  commits: { ...BASE, commits: 50_000, label: '50,000 commits' },
  queue: { files: 450, commits: 500, worktrees: 0, label: '450 files' },
};

export const fileAt = (index) => `src/area-${index % 30}/part-${Math.floor(index / 450)}/module-${index}.js`;

/** About 2 kB that no other file shares. */
function contentsOf(index, version) {
  const line = (number) => `export const value${index}_${number} = ${(index * 7919 + number * 104729) % 99991};`;
  return [...Array.from({ length: 50 }, (_, number) => line(number)), `// version ${version}\n`].join('\n');
}

/** Each worktree is behind main, has a commit of its own, two changed files and an untracked one. */
export function generateRepository(scratch, size) {
  const { files, commits, worktrees: count, local, remote } = SIZES[size];
  const main = join(scratch.path, size, 'main');
  mkdirSync(main, { recursive: true });
  const git = (cwd, ...args) => scratch.run('git', args, { cwd });
  git(main, 'init', '-q', '-b', 'main');
  scratch.run('git', ['fast-import', '--quiet'], { cwd: main, input: history(files, commits) });
  if (local) addBranches(scratch, main, local, remote);
  git(main, 'gc', '--quiet');
  git(main, 'reset', '--quiet', '--hard');

  const home = homeOfWorktrees(scratch, main);
  const worktrees = Array.from({ length: count }, (_, index) => {
    const branch = `task-${index}`;
    const path = git(
      main,
      '-c',
      `worktree-llm.path=${home}/{{ branch }}`,
      'worktree-create',
      branch,
      '--base',
      `main~${index + 1}`,
    );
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

/** Agent-worktree lists only the worktrees in its own folder; the other tools list any. */
function homeOfWorktrees(scratch, main) {
  if (!scratch.peers['agent-worktree']) return dirname(main);
  const pathFile = join(scratch.path, 'path');
  scratch.run('agent-worktree', ['new', 'probe', '--path-file', pathFile], { cwd: main });
  const home = dirname(readFileSync(pathFile, 'utf8').trim());
  scratch.run('agent-worktree', ['rm', 'probe'], { cwd: main });
  return home;
}

/** Each local branch had a commit of its own, which main now holds. */
function addBranches(scratch, main, local, remote) {
  const commits = scratch.run('git', ['rev-list', 'main~100'], { cwd: main }).split('\n');
  const commitOf = (index, back = 0) => commits[(index % (commits.length - 1)) + back];
  const lines = (length, line) => Array.from({ length }, (_, index) => `${line(index)}\n`).join('');
  for (const back of [1, 0]) {
    const input = lines(local, (index) => `update refs/heads/merged-${index} ${commitOf(index, back)}`);
    scratch.run('git', ['update-ref', '--stdin'], { cwd: main, input });
  }
  // As a clone has them. Making and packing so many loose refs would take most of a minute.
  const packed = lines(remote, (index) => `${commitOf(index)} refs/remotes/origin/topic-${index}`);
  writeFileSync(join(main, '.git/packed-refs'), packed);
  scratch.run('git', ['remote', 'add', 'origin', join(main, '..', 'origin.git')], { cwd: main });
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
