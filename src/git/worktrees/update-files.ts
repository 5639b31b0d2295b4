// Commands that change a checkout's files or index.
import type { ProcessOptions } from '../../platform/run/run-program.ts';
import type { Git, Sha } from '../run.ts';

export async function switchBranch(git: Git, branch: string): Promise<void> {
  await git.run(['switch', '--quiet', '--no-guess', '--no-overwrite-ignore', '--', branch]);
}

/** Moves the branch and its files forward, with git's own hooks. Unrelated changes stay as they are, staged or not. */
export async function fastForward(git: Git, to: Sha, detach: ProcessOptions['detach']): Promise<void> {
  const flags = ['--quiet', '--ff-only', '--no-squash', '--no-overwrite-ignore', '--no-autostash'];
  await git.run(['merge', ...flags, to], { detach });
}

/** Changes the files and the index as a switch between two commits would, and leaves HEAD alone. */
export async function switchFiles(git: Git, from: Sha, to: Sha, detach: ProcessOptions['detach']): Promise<void> {
  await git.run(['update-index', '-q', '--refresh'], { allow: [1] });
  await git.run(['read-tree', '-m', '-u', from, to], { detach });
}

/** Makes the index match a tree, and touches no file. */
export async function resetIndex(git: Git, tree: Sha): Promise<void> {
  await git.run(['read-tree', '--reset', tree]);
}

/** Stages exactly these files as they are now, or their deletion. */
export async function stagePaths(git: Git, paths: readonly string[]): Promise<void> {
  const input = paths.map((path) => `${path}\0`).join('');
  await git.run(['update-index', '--add', '--remove', '-z', '--stdin'], { input });
}

/** Puts paths back as HEAD has them, in the index and on disk. Each must be in HEAD or the index. */
export async function restorePaths(git: Git, paths: readonly string[]): Promise<void> {
  const flags = ['--source=HEAD', '--staged', '--worktree', '--pathspec-from-file=-', '--pathspec-file-nul'];
  if (paths.length > 0) await git.run(['--literal-pathspecs', 'restore', ...flags], { input: paths.join('\0') });
}

export function trackedAmong(git: Git, paths: readonly string[]): Promise<string[]> {
  return git.fields(['--literal-pathspecs', 'ls-files', '-z', '--', ...paths]);
}

/** Whether a file, once git's filters have run, is what the commit has at that path. */
export async function fileMatches(git: Git, commit: Sha, path: string): Promise<boolean> {
  const [onDisk, committed] = await Promise.all([
    git.text(['hash-object', '--', path], { allow: [128] }),
    git.text(['rev-parse', '--quiet', '--verify', `${commit}:${path}`], { allow: [1] }),
  ]);
  return onDisk !== '' && onDisk === committed;
}

/**
 * A tree that holds every staged object. An index with conflicts has no tree of its own, so its blobs are put in a flat
 * tree.
 */
export async function treeOfIndex(git: Git): Promise<Sha> {
  const tree = await git.text(['write-tree'], { allow: [128] });
  if (tree) return tree;
  const entries = (await git.fields(['ls-files', '--stage', '-z'])).map((entry) => entry.split(' '));
  const blobs = new Set(entries.filter(([mode]) => /^1[02]/.test(mode ?? '')).map(([, sha]) => sha));
  return git.text(['mktree', '--missing'], { input: [...blobs].map((sha) => `100644 blob ${sha}\t${sha}\n`).join('') });
}

/** Stops git's fsmonitor daemon, which would outlive its worktree. */
export async function stopFileMonitor(git: Git): Promise<void> {
  await git.run(['fsmonitor--daemon', 'stop'], { allow: 'any' });
}
