// "Is it merged": whether a target has all that a commit adds, by a merge, a rebase or a squash.

import { changedPaths } from '../diff/changed-paths.ts';
import { treeOfEach } from '../objects/trees.ts';
import type { Git, GitOptions, Sha } from '../run.ts';
import { mergeBase, mergeBases } from './ancestry.ts';
import type { CommitPair } from './ranges.ts';
import { isShallow } from './shallow.ts';
import { type Fork, findCopies } from './squash-detection.ts';
import { type TrialMerge, trialMerge, trialMerges } from './trial-merges.ts';

type Reason = 'ancestor' | 'trees_match' | 'no_added_changes' | 'merge_adds_nothing' | 'patch-id-match';

export type Integration =
  | { kind: 'integrated'; reason: Reason }
  | { kind: 'unmerged'; conflicts: boolean }
  | { kind: 'orphan' }
  /** A shallow clone lacks the history to tell, or git could not merge the two. */
  | { kind: 'unknown' };

const integrated = (reason: Reason): Integration => ({ kind: 'integrated', reason });
const UNKNOWN: Integration = { kind: 'unknown' };

export async function integrationOf(git: Git, tip: Sha, target: Sha): Promise<Integration> {
  return (await integrationsOf(git, [[tip, target]]))[0] ?? UNKNOWN;
}

/**
 * One answer for each `[tip, target]`. The cheapest test comes first, and each test takes a few child processes for all
 * the pairs. Trial merges write objects, so a command that only reads passes the `git` of a scratch store.
 */
export async function integrationsOf(
  git: Git,
  pairs: readonly CommitPair[],
  signal?: AbortSignal,
): Promise<Integration[]> {
  const bases = await mergeBases(git, pairs);
  const unrelated: Integration = bases.includes(undefined) && (await isShallow(git)) ? UNKNOWN : { kind: 'orphan' };
  const forks = pairs.map(([tip, target], index) => {
    const base = bases[index];
    return base && base !== tip ? { tip, target, base } : undefined;
  });
  const answers = await compareContents(
    git,
    forks.filter((fork) => fork !== undefined),
    signal,
  );
  return forks.map((fork, index) => {
    if (fork) return answers.get(fork) ?? UNKNOWN;
    return bases[index] ? integrated('ancestor') : unrelated;
  });
}

/**
 * Weaker evidence, for a branch that a forge has deleted: for most of its files, the target has either the same change
 * or another change to the same lines, as it would after a reviewer's edit and a squash.
 */
export async function wasMergedWithEdits(git: Git, tip: Sha, target: Sha): Promise<boolean> {
  const base = await mergeBase(git, tip, target);
  if (!base) return false;
  const [own, merge] = await Promise.all([changedPaths(git, base, tip), trialMerge(git, target, tip)]);
  const conflicts = new Set(merge.kind === 'conflict' ? merge.files : []);
  const stillNew = (await changedPaths(git, target, merge.tree)).filter((path) => !conflicts.has(path));
  return 2 * stillNew.length < own.length;
}

/**
 * Compares the files of each branch with those of a target that lacks the branch's tip. A branch that git cannot merge
 * with its target is left out of the result.
 */
async function compareContents(git: Git, forks: Fork[], signal?: AbortSignal): Promise<Map<Fork, Integration>> {
  const answers = new Map<Fork, Integration>();
  const trees = await treeOfEach(git, forks.flatMap(Object.values));
  for (const fork of forks) {
    const { tip, target, base } = fork;
    if (trees.get(tip) === trees.get(target)) answers.set(fork, integrated('trees_match'));
    else if (trees.get(tip) === trees.get(base)) answers.set(fork, integrated('no_added_changes'));
    else if (base === target) answers.set(fork, { kind: 'unmerged', conflicts: false });
  }

  const undecided = forks.filter((fork) => !answers.has(fork));
  const merges = await mergeEach(git, undecided, { signal });
  const addsNothing = (fork: Fork, merge: TrialMerge | undefined): boolean =>
    merge?.kind === 'clean' && merge.tree === trees.get(fork.target);
  // A merge driver such as `ours` drops the branch's side without a conflict, so a merge that adds nothing is made
  // again without the user's drivers.
  const doubtful = undecided.filter((fork) => addsNothing(fork, merges.get(fork)));
  const config = doubtful.length > 0 ? await withoutMergeDrivers(git) : [];
  const plainMerges = config.length > 0 ? await mergeEach(git, doubtful, { signal, config }) : merges;
  for (const fork of doubtful) {
    if (addsNothing(fork, plainMerges.get(fork))) answers.set(fork, integrated('merge_adds_nothing'));
  }

  // A conflict can also mean that the target took the change and then edited the same lines.
  const conflicting = undecided.filter((fork) => (plainMerges.get(fork) ?? merges.get(fork))?.kind === 'conflict');
  for (const fork of await findCopies(git, conflicting, signal)) answers.set(fork, integrated('patch-id-match'));
  for (const [fork, merge] of merges) {
    if (merge && !answers.has(fork)) answers.set(fork, { kind: 'unmerged', conflicts: merge.kind === 'conflict' });
  }
  return answers;
}

async function mergeEach(
  git: Git,
  forks: readonly Fork[],
  options: Pick<GitOptions, 'signal' | 'config'>,
): Promise<Map<Fork, TrialMerge | undefined>> {
  const merges = await trialMerges(
    git,
    forks.map(({ tip, target }) => [target, tip]),
    options.signal,
    options.config,
  );
  return new Map(forks.map((fork, index) => [fork, merges[index]]));
}

/** Settings that replace each of the user's merge drivers with git's own merge of lines. */
async function withoutMergeDrivers(git: Git): Promise<string[]> {
  const keys = await git.lines(['config', '--name-only', '--get-regexp', '^merge\\..*\\.driver$'], { allow: [1] });
  return keys.map((key) => `${key}=git merge-file --quiet %A %O %B`);
}
