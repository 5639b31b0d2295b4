import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import { randomId, statOf } from '../core/files.ts';
import { indexStamp, PrivateIndex } from '../git/index/private-index.ts';
import { readStatus, refuseUnmerged, type StatusEntry } from '../git/index/status.ts';
import { emptyTree, treeOf } from '../git/objects/objects.ts';
import type { Repository } from '../git/repository.ts';
import type { Git, Sha } from '../git/run.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { isSecretFile } from './diff/secret-files.ts';

/** `staged-or-all` takes everything only if nothing is staged, and git has no message ready that would hide it. */
export type Selection = 'staged' | 'staged-or-all' | 'tracked' | 'all';

/** What a commit would hold. The real index has not been touched. */
export interface Staged {
  worktree: Worktree;
  /** HEAD's tree, the real index's, and the one to commit. */
  headTree: Sha;
  indexTree: Sha;
  tree: Sha;
  /** The real index as it was, and with the selection added. They are the same object if nothing was added. */
  original: PrivateIndex;
  index: PrivateIndex;
  /** Of the real index, when it was copied. */
  stamp: string;
  /** New files that were left out. */
  secrets: string[];
  repositories: string[];
}

export const indexOf = ({ gitDir }: Worktree): string => join(gitDir, 'index');

/** Whether the next commit ends a merge, cherry-pick or revert, for which git has a message ready. */
export function concludesOperation({ paused }: Worktree): boolean {
  return paused === 'merge' || paused === 'cherry-pick' || paused === 'revert';
}

/** Stages into a copy, in `scratch`, of the worktree's index or of the one that a git hook was given. */
export async function stage(
  repo: Repository,
  worktree: Worktree,
  selection: Selection,
  scratch: string,
  source = indexOf(worktree),
): Promise<Staged> {
  const git = repo.at(worktree);
  const stamp = indexStamp(source);
  const original = new PrivateIndex(git, source, join(scratch, randomId()));
  const readEntries = (): Promise<StatusEntry[]> => readStatus(original.git, { untracked: 'all' });
  const [headTree, indexTree] = await Promise.all([
    worktree.head ? treeOf(git, worktree.head) : emptyTree(repo.config),
    original.writeTree().catch(async (error) => {
      refuseUnmerged(await readEntries());
      throw error;
    }),
  ]);
  const staged = { worktree, headTree, indexTree, tree: indexTree, original, index: original, stamp };
  const isChosen = indexTree !== headTree || concludesOperation(worktree);
  const asItIs = selection === 'staged' || (selection === 'staged-or-all' && isChosen);
  const entries = asItIs
    ? []
    : (await readEntries()).filter(({ kind, unstaged }) => kind === 'untracked' || unstaged !== '.');
  const { secrets, repositories } = unsafeToAdd(git, selection === 'tracked' ? [] : entries);
  if (entries.length === secrets.length + repositories.length) return { ...staged, secrets, repositories };

  const index = original.copy(join(scratch, randomId()));
  await index.add([...secrets, ...repositories], selection === 'tracked');
  return { ...staged, index, tree: await index.writeTree(), secrets, repositories };
}

function unsafeToAdd({ cwd }: Git, entries: readonly StatusEntry[]): Pick<Staged, 'secrets' | 'repositories'> {
  const fresh = entries
    .filter(({ kind, unstaged }) => kind === 'untracked' || unstaged === 'A')
    .map(({ path }) => path);
  // Git lists every new file by itself, but does not look into another repository, and would stage it as a gitlink.
  const repositories = fresh.filter((path) => path.endsWith('/'));
  const secrets = fresh.filter((path) => !path.endsWith('/') && isSecretFile(path, startOf(join(cwd, path))));
  return { secrets, repositories };
}

function startOf(path: string): string {
  const start = Buffer.allocUnsafe(4096);
  const read = (): number => {
    const file = openSync(path, 'r');
    try {
      return readSync(file, start);
    } finally {
      closeSync(file);
    }
  };
  return start.toString('utf8', 0, statOf(path)?.isFile() ? (bestEffort(read) ?? 0) : 0);
}
