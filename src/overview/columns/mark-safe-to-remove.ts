// Marks the worktrees that `git worktree-clean` would remove as merged.
import { isInside } from '../../core/files.ts';
import { readReflogsToShow } from '../../git/refs/reflogs.ts';
import type { Repository } from '../../git/repository.ts';
import { checkoutOf, type Entry } from '../list/entry.ts';
import { isFinished, safetyOf } from '../safe-to-remove.ts';
import type { ColumnSource } from './column-source.ts';

/** Needs the findings of `fromGit`, and starts a child process only in a reftable repository. */
export const markSafeToRemove: ColumnSource = async ({ repo }, entries, onFindings) => {
  const merged = await mergedAndFinished(repo, entries);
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

async function mergedAndFinished(repo: Repository, entries: readonly Entry[]): Promise<Entry[]> {
  const merged = entries.flatMap((entry) => {
    const { worktree, branch, tip, error, integration } = entry;
    if (!worktree || worktree.isMain || !branch || !tip || error || integration?.kind !== 'integrated') return [];
    return { entry, branch, tip, ref: `refs/heads/${branch}` };
  });
  const refs = merged.map(({ ref }) => ref);
  const reflogs = await readReflogsToShow(repo, refs);
  return merged
    .filter(({ entry, branch, tip, ref }) =>
      isFinished({ branch, tip, record: entry.record, reflog: reflogs.get(ref) }),
    )
    .map(({ entry }) => entry);
}
