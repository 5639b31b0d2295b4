// What someone has done in a worktree since its rebase stopped.

import { join } from 'node:path';
import { copyFileOrLink, removeTree, statOf } from '../../core/files.ts';
import { listed, strong } from '../../core/text.ts';
import { changedPaths } from '../../git/diff/changed-paths.ts';
import { filesWithMarkers } from '../../git/index/conflict-markers.ts';
import { readRealStatus } from '../../git/index/phantom-changes.ts';
import { pathsOf, readStatus } from '../../git/index/status.ts';
import { exportCommits, rebaseStoppedAt } from '../../git/rebase/run-rebase.ts';
import type { Sha } from '../../git/run.ts';
import { stagePaths } from '../../git/worktrees/update-files.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { LockedContext } from '../branch/lock.ts';
import { makePrivateDirectory } from '../trash/trash.ts';

/** Stages every changed file. If any `files` are unresolved, nothing is staged; `marked` are those with markers. */
export async function stageResolution(
  { repo }: LockedContext,
  worktree: Worktree,
  conflicts: readonly string[],
): Promise<{ kind: 'staged' } | { kind: 'unresolved'; files: string[]; marked: string[] }> {
  const git = repo.at(worktree);
  const status = await readRealStatus(repo, worktree, { untracked: 'no' });
  const unmerged = pathsOf(status, 'unmerged');
  // A conflict over a deleted or binary file has no markers, so only an edit shows that someone has resolved it.
  const undecided = unmerged.filter((path) => !wasEdited(worktree, path));
  const marked = await filesWithMarkers(repo, git, [...new Set([...unmerged, ...conflicts])]);
  const files = [...new Set([...undecided, ...marked])];
  if (files.length > 0) return { kind: 'unresolved', files, marked };
  await stagePaths(git, pathsOf(status.filter(({ submodule }) => !submodule)));
  return { kind: 'staged' };
}

/** Copies the edits and commits that an abort would discard into `saved`, a new directory in the trash. */
export async function saveResolution(
  { repo, report }: LockedContext,
  worktree: Worktree,
  { branch, firstStop }: { branch: string; firstStop?: Sha },
  saved: string,
): Promise<void> {
  const git = repo.at(worktree);
  const status = await readStatus(git, { untracked: 'all' });
  const tip = await repo.branchTip(branch);
  // An untracked file is at risk only if the abort writes a file of the same name.
  const restored = new Set(tip && worktree.head ? await changedPaths(git, worktree.head, tip) : []);
  const files = pathsOf(status.filter(({ kind, path }) => kind !== 'untracked' || restored.has(path))).filter(
    (file) => statOf(join(worktree.path, file)) && wasEdited(worktree, file),
  );
  if (files.length > 0) {
    makePrivateDirectory(saved);
    for (const file of files) copyFileOrLink(join(worktree.path, file), join(saved, file));
    report.info(`Kept your edits to ${strong(listed(files))} in ${saved}`);
  }
  // Git would refuse to write over an untracked file, such as one that a full disk cut short.
  for (const file of pathsOf(status, 'untracked')) if (files.includes(file)) removeTree(join(worktree.path, file));
  if (!firstStop || firstStop === worktree.head) return;
  makePrivateDirectory(saved);
  const mailbox = join(saved, 'resolved-commits.mbox');
  await exportCommits(git, firstStop, mailbox);
  report.info(`Kept the commits made since the conflict, up to ${strong(worktree.head ?? '')}, as ${mailbox}`);
}

function wasEdited({ path, gitDir }: Worktree, file: string): boolean {
  const stats = statOf(join(path, file));
  return !stats || (!stats.isDirectory() && stats.ctimeMs > rebaseStoppedAt(gitDir));
}
