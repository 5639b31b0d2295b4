import { type Git, gitFailure, type Sha } from '../run.ts';
import { changedPaths, isShallow, mergeBase } from './history.ts';

export type TrialMerge = { kind: 'clean'; tree: Sha } | { kind: 'conflict'; files: string[] };

export type Integration =
  | {
      kind: 'integrated';
      reason: 'ancestor' | 'trees_match' | 'no_added_changes' | 'merge_adds_nothing' | 'patch-id-match';
    }
  | { kind: 'unmerged'; conflicts: boolean }
  | { kind: 'orphan' }
  | { kind: 'unknown' };

/** How far back on the target a copy of a branch is looked for. */
const COPY_SEARCH_DEPTH = 500;

/** A real three-way merge of two commits that touches no worktree or index. */
export async function trialMerge(git: Git, ours: Sha, theirs: Sha): Promise<TrialMerge> {
  const args = ['merge-tree', '--write-tree', '-z', '--name-only', '--no-messages', ours, theirs];
  const result = await git.run(args, { allow: [1] });
  const [tree, ...files] = result.stdout.split('\0').filter(Boolean);
  // Git also exits 1 for a bad commit, but then prints no tree.
  if (!tree) throw gitFailure(args, result);
  return result.status === 0 ? { kind: 'clean', tree } : { kind: 'conflict', files };
}

/** Whether `target` already has all that `tip` adds, by a merge, a rebase or a squash. Cheapest test first. */
export async function integrationOf(git: Git, tip: Sha, target: Sha): Promise<Integration> {
  const base = await mergeBase(git, tip, target);
  if (!base) return { kind: (await isShallow(git)) ? 'unknown' : 'orphan' };
  if (base === tip) return { kind: 'integrated', reason: 'ancestor' };

  const [tipTree, targetTree, baseTree] = await git.lines([
    'rev-parse',
    ...[tip, target, base].map((sha) => `${sha}^{tree}`),
  ]);
  if (tipTree === targetTree) return { kind: 'integrated', reason: 'trees_match' };
  if (tipTree === baseTree) return { kind: 'integrated', reason: 'no_added_changes' };
  if (base === target) return { kind: 'unmerged', conflicts: false };

  const merge = await trialMerge(git, target, tip);
  if (merge.kind === 'clean') {
    return merge.tree === targetTree
      ? { kind: 'integrated', reason: 'merge_adds_nothing' }
      : { kind: 'unmerged', conflicts: false };
  }
  // The target may have taken the change and then edited the same lines.
  const copied = await wasCopied(git, { base, tip, target });
  return copied ? { kind: 'integrated', reason: 'patch-id-match' } : { kind: 'unmerged', conflicts: true };
}

/** Whether the target has the branch's whole change as one commit, or each of its commits. */
async function wasCopied(git: Git, { base, tip, target }: Record<'base' | 'tip' | 'target', Sha>): Promise<boolean> {
  const [own, paths] = await Promise.all([
    git.lines(['rev-list', `${base}..${tip}`, '--']),
    changedPaths(git, base, tip),
  ]);
  const search = ['rev-list', '--no-merges', `-${COPY_SEARCH_DEPTH}`, `${base}..${target}`];
  const candidates = await git.lines(['--literal-pathspecs', ...search, '--', ...paths.slice(0, 100)]);
  // Given two commits on a line, diff-tree treats the second as the first one's parent.
  const [theirs, [whole], each] = await Promise.all([
    patchIds(git, candidates),
    patchIds(git, [`${tip} ${base}`]),
    patchIds(git, own),
  ]);
  const isThere = (id: string | undefined): boolean => id !== undefined && theirs.includes(id);
  return isThere(whole) || (each.length === own.length && each.every(isThere));
}

/** A merge or an empty commit has none. */
async function patchIds(git: Git, commits: readonly string[]): Promise<string[]> {
  const flags = ['-p', '--full-index', '--no-renames', '--no-ext-diff', '--no-textconv'];
  const { stdout } = await git.run(['diff-tree', '--stdin', ...flags], {
    input: commits.map((line) => `${line}\n`).join(''),
  });
  // Git's ids ignore white space, which in Python or a Makefile is the whole change.
  const input = stdout.replace(/^[+-](?![+-]{2} ).*/gm, (line) => line.replaceAll(' ', '·').replaceAll('\t', '→'));
  return (await git.lines(['patch-id', '--stable'], { input })).map((line) => line.replace(/ .*/, ''));
}
