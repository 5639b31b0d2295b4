// What git has under way in a checkout. No plumbing command tells, so this reads what `git status` reads.
import { join } from 'node:path';
import { readText, statOf } from '../../core/files.ts';
import { branchOfRef } from '../refs/aliases.ts';
import type { RefStore } from '../refs/stores/ref-store.ts';

export type PausedOperation = 'rebase' | 'am' | 'merge' | 'cherry-pick' | 'revert' | 'bisect';

const read = (gitDir: string, name: string): string | undefined => readText(join(gitDir, name))?.trim();

/** `files` are the names in the checkout's git directory. */
export async function pausedOperation(
  refs: RefStore,
  gitDir: string,
  files: ReadonlySet<string>,
): Promise<PausedOperation | undefined> {
  const hasRef = async (name: string): Promise<boolean> =>
    files.has('reftable') ? (await refs.resolve(name, gitDir)) !== undefined : files.has(name);
  if (files.has('rebase-merge')) return 'rebase';
  if (files.has('rebase-apply')) return statOf(join(gitDir, 'rebase-apply/applying')) ? 'am' : 'rebase';
  if (files.has('MERGE_HEAD')) return 'merge';
  if (await hasRef('CHERRY_PICK_HEAD')) return 'cherry-pick';
  if (await hasRef('REVERT_HEAD')) return 'revert';
  // Once a conflict in a series has been committed, only the list of the remaining commits is left.
  const remaining = files.has('sequencer') && read(gitDir, 'sequencer/todo');
  if (remaining) return remaining.startsWith('revert') ? 'revert' : 'cherry-pick';
  return files.has('BISECT_LOG') ? 'bisect' : undefined;
}

/** The branch that a rebase or a bisect has detached HEAD from. Git counts it as still checked out. */
export async function branchToReturnTo(refs: RefStore, gitDir: string): Promise<string | undefined> {
  const rebased = branchOfRef(read(gitDir, 'rebase-merge/head-name') ?? read(gitDir, 'rebase-apply/head-name'));
  if (rebased) return rebased;
  // This holds a commit's id if the bisect began on a detached HEAD.
  const bisected = read(gitDir, 'BISECT_START');
  return bisected && (await refs.resolve(`refs/heads/${bisected}`)) ? bisected : undefined;
}

/** The other branches that a paused `git rebase --update-refs` will move when it ends. */
export function branchesHeldByRebase(gitDir: string): string[] {
  return (read(gitDir, 'rebase-merge/update-refs') ?? '').split('\n').flatMap((line) => branchOfRef(line) ?? []);
}
