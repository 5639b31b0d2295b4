// Marks the worktrees that `git worktree-clean` would remove as merged.
import { isInside } from '../../core/files.ts';
import { readReflogFile } from '../../git/refs/reflogs.ts';
import { checkoutOf, type Entry } from '../list/entry.ts';
import { isFinished, safetyOf } from '../safe-to-remove.ts';
import type { Finder } from './finders.ts';

/** Needs the findings of `fromGit`, and starts no child process. */
export const markSafeToRemove: Finder = async ({ repo }, entries, onFindings) => {
  const merged = entries.filter(isMergedAndFinished);
  const allPaths = merged.length > 0 ? repo.worktreePaths() : [];
  for (const entry of merged) {
    const worktree = checkoutOf(entry);
    if (!worktree) continue;
    const holdsAnother = allPaths.some((other) => other !== worktree.path && isInside(other, worktree.path));
    const safety = await safetyOf(entry.context, worktree, {
      protection: async () => (holdsAnother ? 'another worktree lies inside it' : undefined),
      hasUncommittedWork: async () => entry.changes?.files.length !== 0,
      // Looking at every process is too slow for a list, and on macOS takes a child process.
      programs: [],
    });
    onFindings(entry, { isSafeToRemove: safety.kind === 'safe' });
  }
};

function isMergedAndFinished({ context, worktree, branch, tip, record, integration, error }: Entry): boolean {
  if (!worktree || worktree.isMain || !branch || !tip || error || integration?.kind !== 'integrated') return false;
  // A reftable repository has no reflog files, so there only a branch that `git worktree-merge` landed is marked.
  const reflog = readReflogFile(context.repo.commonDir, `refs/heads/${branch}`);
  return isFinished({ branch, tip, record, reflog });
}
