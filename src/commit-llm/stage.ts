import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { randomId } from '../core/ids.ts';
import { indexPathOf, indexStamp, PrivateIndex } from '../git/index/private-index.ts';
import { findUnstageable, type Unstageable } from '../git/index/staging-policy.ts';
import { readStatus, refuseUnmerged, type StatusEntry } from '../git/index/status.ts';
import { emptyTree } from '../git/objects/trees.ts';
import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { isSecretFile } from './diff/secret-files.ts';

/**
 * `staged-or-all` takes everything if nothing is staged. The commit that concludes a merge is the exception, as git's
 * message for it would say nothing of the other changes.
 */
export type StagingChoice = 'staged' | 'staged-or-all' | 'tracked' | 'all';

/** What `git commit-llm` stages, with git's `--all` and `--amend`. */
export function stagingChoice(all: boolean, amend: boolean): StagingChoice {
  if (all) return 'tracked';
  // Someone who asks for a better message does not expect their unfinished work to join the commit.
  return amend ? 'staged' : 'staged-or-all';
}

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
  /** The `indexStamp` of the real index when it was copied. It shows whether git has written the index since. */
  stamp: string;
  /** New files that were left out, as they may be secret. */
  secrets: string[];
  /** The other paths that were left unstaged, each with the reason. */
  unstageable: Map<string, Unstageable>;
}

/** Whether the next commit ends a merge, cherry-pick or revert, for which git has a message ready. */
export function concludesOperation({ paused }: Worktree): boolean {
  return paused === 'merge' || paused === 'cherry-pick' || paused === 'revert';
}

/** Stages into a copy, in `scratch`, of the worktree's index or of the one that a git hook was given. */
export async function stage(
  repo: Repository,
  worktree: Worktree,
  selection: StagingChoice,
  scratch: string,
  source = indexPathOf(worktree),
): Promise<Staged> {
  const git = repo.at(worktree);
  const stamp = indexStamp(source);
  const original = new PrivateIndex(git, source, join(scratch, randomId()));
  const readEntries = (): Promise<StatusEntry[]> => readStatus(original.git, { untracked: 'all' });
  const [headTree, indexTree] = await Promise.all([
    worktree.head ? repo.treeOf(worktree.head) : emptyTree(repo.config),
    original.writeTree().catch(async (error) => {
      refuseUnmerged(await readEntries());
      throw error;
    }),
  ]);
  const staged = { worktree, headTree, indexTree, tree: indexTree, original, index: original, stamp };
  const isChosen = indexTree !== headTree || concludesOperation(worktree);
  const asItIs = selection === 'staged' || (selection === 'staged-or-all' && isChosen);
  const entries = (asItIs ? [] : await readEntries()).filter(({ kind, unstaged }) =>
    kind === 'untracked' ? selection !== 'tracked' : unstaged !== '.',
  );
  const unstageable = await findUnstageable(repo, worktree, entries);
  const secrets = entries
    .filter(({ kind, unstaged }) => selection !== 'tracked' && (kind === 'untracked' || unstaged === 'A'))
    .map(({ path }) => path)
    .filter((path) => !unstageable.has(path) && isSecretFile(path, startOf(join(worktree.path, path))));
  const leftOut = [...secrets, ...unstageable.keys()];
  if (entries.length === leftOut.length) return { ...staged, secrets, unstageable };

  const index = original.copy(join(scratch, randomId()));
  await index.add(leftOut, selection === 'tracked');
  return { ...staged, index, tree: await index.writeTree(), secrets, unstageable };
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
