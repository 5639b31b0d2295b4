import { renameSync } from 'node:fs';
import { keepConversations } from '../../agents/keep-conversations.ts';
import type { Context } from '../../context/context.ts';
import { errno, Failure } from '../../core/failure.ts';
import { isInside } from '../../core/files.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { relinkSubmodules, writeLinks } from '../../git/worktrees/links.ts';
import { renewUntrackedCache } from '../../git/worktrees/untracked-cache.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { renewWorktreeName } from '../../project/worktree-name.ts';
import { refreshPurposeFiles } from '../../purpose/write-files.ts';
import type { Operation } from '../../state/journal.ts';
import { amendRecord } from '../branch/change-record.ts';
import type { LockedContext } from '../branch/lock.ts';
import { prepareDirectory, removeEmptyParents, requireVacant } from '../create/worktree-path.ts';
import { refuseOtherAgents, requireSettled } from '../guards.ts';
import { protectionOf } from '../remove/protected-worktrees.ts';

/** Moves the directory as a step that undo can reverse, and brings the record and the purpose files up to date. */
export async function moveWorktree(
  context: LockedContext,
  operation: Operation,
  worktree: Worktree,
  { branch, path }: { branch: string; path: string },
): Promise<void> {
  if (path !== worktree.path) {
    operation.record({ kind: 'worktree-moved', branch, from: worktree.path, to: path });
    await moveDirectory(context, worktree, path);
  }
  if (!worktree.isMain) await amendRecord(context.repo, operation, branch, { path });
  await refreshPurposeFiles(context, { ...worktree, branch, path });
}

/** Throws what would stop the move. */
export async function requireMovable(context: Context, worktree: Worktree, to: string): Promise<void> {
  requireSettled(worktree);
  const protection = await protectionOf(context.repo, worktree);
  if (protection) throw protection;
  refuseOtherAgents(context, worktree, '');
  if (isInside(to, worktree.path)) {
    const hint = 'Rename it to something else first';
    throw new Failure('path_occupied', `${strong(worktree.path)} cannot move into itself`, { hint });
  }
  await requireVacant(context.repo, to, worktree);
}

/** Renames the directory, and updates all that holds its path: git's links, submodules and agents' conversations. */
export async function moveDirectory(context: Context, worktree: Worktree, to: string): Promise<Worktree> {
  const { repo } = context;
  const moved = { ...worktree, path: to };
  await keepConversations(context, worktree, to);
  await prepareDirectory(repo, to);
  try {
    renameSync(worktree.path, to);
  } catch (error) {
    if (errno(error) !== 'EXDEV') throw error;
    const hint = `To move it, run mv ${shellQuote(worktree.path)}/ ${shellQuote(to)} && git worktree-move --all`;
    throw new Failure('file_system', `${strong(to)} is on another file system than ${nameOf(worktree)}`, { hint });
  }
  writeLinks(moved);
  renewWorktreeName(repo, moved);
  await relinkSubmodules(repo.git, worktree, moved);
  await renewUntrackedCache(repo.at(moved), moved.gitDir, worktree.path);
  removeEmptyParents(worktree.path, worktree.branch);
  return moved;
}
